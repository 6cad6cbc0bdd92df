/** Other places for a file that cannot be written where it was wanted. */
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { reasonOf } from './errors';
import { dataFolder } from './paths';
import { claim, type Door, type OutputKind } from './storage/door';
import { randomName } from './storage/drafts';

/** Calls `write` for a name like the target's in the user's data, and if that fails in the temporary folder. Gives the path. */
export async function rescue(
  target: string,
  door: Door,
  kind: OutputKind,
  write: (path: string) => Promise<unknown>,
): Promise<string> {
  const { name, ext } = parse(target);
  const folders = [join(dataFolder(), 'rescued'), tmpdir()];
  let failure: unknown;
  for (const folder of folders) {
    try {
      mkdirSync(folder, { recursive: true });
      const { path } = claim(join(folder, `${name}-${randomName()}${ext}`), door, kind);
      await write(path);
      return path;
    } catch (error) {
      failure = error; // The next folder may lie on another disk.
    }
  }
  throw new Error(`nor can it be saved in ${folders.join(' or ')}: ${reasonOf(failure)}`, { cause: failure });
}
