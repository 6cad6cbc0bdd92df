import { closeSync, lstatSync, openSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { BuiltInLinux } from '../../guest/tools/image';
import { unpack } from '../disks/gzipped';
import { replaceFile } from '../storage/place-file';

/** Makes a root disk of the user's own. It appears whole or not at all, and never in place of a file or a link. */
export async function createRootDisk(linux: Pick<BuiltInLinux, 'rootTemplate'>, path: string): Promise<void> {
  const refuseToOverwrite = (): void => {
    if (!lstatSync(path, { throwIfNoEntry: false })) return;
    throw new Error(`${path} exists already, and a new root disk would overwrite it.`);
  };
  refuseToOverwrite();
  await mkdir(dirname(path), { recursive: true });
  const template = openSync(linux.rootTemplate, 'r');
  try {
    await replaceFile(path, (disk) => unpack(template, disk).then(refuseToOverwrite));
  } finally {
    closeSync(template);
  }
}
