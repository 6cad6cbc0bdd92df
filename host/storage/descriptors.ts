import { closeSync, fsync, fsyncSync, openSync, readSync, writeSync } from 'node:fs';
import { promisify } from 'node:util';

/** Fills `into` from a file. What lies past the file's end reads as zeros. Gives the count of bytes in the file. */
export function readAt(descriptor: number, offset: number, into: Uint8Array): number {
  let done = 0;
  while (done < into.length) {
    const count = readSync(descriptor, into, done, into.length - done, offset + done);
    if (count === 0) break;
    done += count;
  }
  into.fill(0, done);
  return done;
}

export function writeAt(descriptor: number, offset: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;)
    done += writeSync(descriptor, bytes, done, bytes.length - done, offset + done);
}

/** Makes an open file last through a power cut. */
export type Sync = (descriptor: number) => void | Promise<void>;

/** The guest runs on meanwhile. */
export const IN_BACKGROUND: Sync = promisify(fsync);
/** For a guest that stands still anyway. On a busy host, a trip to the thread pool takes longer than the disk does. */
export const AT_ONCE: Sync = fsyncSync;

/** Makes a folder's list of names last through a power cut. Windows does so by itself, and has no call for it. */
export async function syncFolder(folder: string, sync: Sync = IN_BACKGROUND): Promise<void> {
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    await sync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
