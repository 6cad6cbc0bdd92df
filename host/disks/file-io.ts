import { randomUUID } from 'node:crypto';
import { closeSync, constants, fsync, fsyncSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

/** The unit in which file systems leave holes. */
const HOLE_BYTES = 4096;
const ZEROS = Buffer.alloc(1 << 20);
const WINDOWS_DELETE_ON_CLOSE = 0x40;
const OWNER_ONLY = 0o600;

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

/** Cuts bytes into the blocks of a file system, and gives each with its offset. */
export function* blocksOf(bytes: Uint8Array): Generator<[number, Uint8Array]> {
  for (let at = 0; at < bytes.length; at += HOLE_BYTES) yield [at, bytes.subarray(at, at + HOLE_BYTES)];
}

/** What lies between the blocks of zeros, each run with its offset. */
export function* dataRuns(bytes: Uint8Array): Generator<[number, Uint8Array]> {
  let start = 0;
  for (const [at, block] of blocksOf(bytes)) {
    if (!isZero(block)) continue;
    if (at > start) yield [start, bytes.subarray(start, at)];
    start = at + HOLE_BYTES;
  }
  if (start < bytes.length) yield [start, bytes.subarray(start)];
}

/** Writes into a part of a file that is known to hold zeros, and leaves holes where it can. */
export function writeSparse(descriptor: number, offset: number, bytes: Uint8Array): void {
  for (const [at, run] of dataRuns(bytes)) writeAt(descriptor, offset + at, run);
}

export function isZero(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at += ZEROS.length) {
    const length = Math.min(ZEROS.length, bytes.length - at);
    if (ZEROS.compare(bytes, at, at + length, 0, length) !== 0) return false;
  }
  return true;
}

/** An empty file with no name, which goes when it is closed or the process dies. */
export function openScratchFile(): number {
  const path = join(tmpdir(), `trente-${randomUUID()}`);
  const flags = constants.O_RDWR | constants.O_CREAT | constants.O_EXCL;
  if (process.platform === 'win32') return openSync(path, flags | WINDOWS_DELETE_ON_CLOSE);
  const descriptor = openSync(path, flags, OWNER_ONLY);
  unlinkSync(path);
  return descriptor;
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
