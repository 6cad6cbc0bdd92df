import { closeSync, constants, fstatSync, openSync, type Stats, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { formatSize } from '../sizes';
import { readAt } from './descriptors';
import { refuseGuestLinks } from './guest-links';

/** Checks a file that is about to be read. It is asked by name, since opening a pipe would wait for ever. */
export function checkRegularFile(path: string): Stats {
  refuseGuestLinks(path);
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  return stats;
}

/** A whole regular file of at most `limit` bytes. The cause of a failure is for `reasonOf`. */
export async function readSmallFile(path: string, limit: number): Promise<Buffer> {
  if (checkRegularFile(path).size > limit) throw new RangeError(`it is larger than ${formatSize(limit)}`);
  return readFile(path);
}

/** A whole file, or `undefined` when it is longer than `limit`. */
export function readBounded(path: string, limit: number): Buffer | undefined {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const { size } = fstatSync(descriptor);
    if (size > limit) return undefined;
    const bytes = Buffer.allocUnsafe(size);
    readAt(descriptor, 0, bytes);
    return bytes;
  } finally {
    closeSync(descriptor);
  }
}
