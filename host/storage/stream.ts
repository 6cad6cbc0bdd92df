import { closeSync, constants, ftruncateSync, openSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { checkTarget, type Door, inUse, realTarget } from './door';
import { holdFolder } from './held-folder';
import { isLocked, openInUse } from './lock';
import { isSameFile } from './paths';

// Windows lacks the flags that default to 0.
const { O_WRONLY, O_CREAT, O_APPEND, O_NOFOLLOW = 0, O_NOCTTY = 0 } = constants;

/** A log or a trace: a file, pipe or terminal that is written bit by bit. A file is locked against other runs. */
export interface OutputStream {
  /** Writes go to its end. */
  readonly descriptor: number;
  /** Drops what the file held. Call it once the machine has started, so that a refused start loses nothing. */
  begin(): void;
  /** If it never began, all is left as it was found. */
  close(): void;
}

export interface StreamOptions {
  /** Keeps what the file holds. Several runs may add to one file. */
  readonly append?: boolean;
  /** More flags of `open`. */
  readonly flags?: number;
}

/** Passes the door, and opens the target at once. */
export function claimStream(path: string, door: Door, { append, flags = 0 }: StreamOptions = {}): OutputStream {
  const real = realTarget(path, door);
  const stats = statSync(path, { throwIfNoEntry: false });
  const writing = O_WRONLY | O_APPEND | O_NOCTTY | flags;
  if (stats?.isBlockDevice()) throw new Error('it is a disk of the host');
  // By its given name, since `/dev/stdout` may lead to something that has no other.
  if (stats && !stats.isDirectory() && !(stats.isFile() && isSameFile(path, real))) {
    const descriptor = openSync(path, writing);
    return { descriptor, begin: () => undefined, close: () => closeSync(descriptor) };
  }
  checkTarget(real, door, 'other');
  if (stats && !append && isLocked(real)) throw inUse();
  const folder = holdFolder(dirname(real));
  const file = join(folder.path, basename(real));
  let descriptor: number;
  try {
    descriptor = openInUse(file, writing | O_CREAT | O_NOFOLLOW);
  } catch (error) {
    folder.release();
    throw error;
  }
  let hasBegun = false;
  return {
    descriptor,
    begin() {
      if (!hasBegun && !append && stats) empty(descriptor, file);
      hasBegun = true;
    },
    close() {
      try {
        closeSync(descriptor);
        if (!hasBegun && !stats && statSync(file, { throwIfNoEntry: false })?.size === 0) rmSync(file);
      } finally {
        folder.release();
      }
    },
  };
}

function empty(descriptor: number, file: string): void {
  // On Windows, a descriptor that appends cannot truncate.
  if (process.platform === 'win32') closeSync(openSync(file, 'w'));
  else ftruncateSync(descriptor, 0);
}
