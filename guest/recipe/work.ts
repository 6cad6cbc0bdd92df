import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { removeTree } from '../tools/files';
import { workFolder } from './step';

/** Make goes by dates, and a newly unpacked source may be older than the objects of the last one. */
export async function discardWorkUnlessFor(name: string, version: string, folders: string[]): Promise<void> {
  const marker = workFolder(`${name}.version`);
  if ((await readFile(marker, 'utf8').catch(() => undefined)) === version) return;
  for (const path of [marker, ...folders]) await removeTree(path);
  await mkdir(dirname(marker), { recursive: true });
  await writeFile(marker, version);
}
