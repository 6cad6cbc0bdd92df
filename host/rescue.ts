/** Other places for a file that cannot be written where it was wanted. */
import { lstatSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, parse } from 'node:path';
import { dataFolder } from './paths';
import { claim, type Door, type OutputKind } from './storage/door';
import { randomName } from './storage/drafts';

export interface Written {
  readonly path: string;
  /** Why the target failed, if `path` is another place. */
  readonly failure?: unknown;
}

/**
 * Calls `write` for the target, and while that fails for a new name in other folders: the user's
 * data and the temporary one. If all fail, it throws the target's failure.
 */
export async function writeOrRescue(
  target: string,
  door: Door,
  kind: OutputKind,
  write: (path: string) => Promise<unknown>,
): Promise<Written> {
  try {
    await write(target);
    return { path: target };
  } catch (failure) {
    const { name, ext } = parse(target);
    for (const folder of [join(dataFolder(), 'rescued'), tmpdir()]) {
      try {
        mkdirSync(folder, { recursive: true });
        const path = join(folder, `${name}-${randomName()}${ext}`);
        if (lstatSync(path, { throwIfNoEntry: false })) continue;
        await write(claim(path, door, kind).path);
        return { path, failure };
      } catch {
        // The next folder may lie on another disk.
      }
    }
    throw failure;
  }
}
