import { randomUUID } from 'node:crypto';
import { constants, openSync, unlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeAt } from '../storage/descriptors';

/** The unit in which file systems leave holes. */
const HOLE_BYTES = 4096;
const ZEROS = Buffer.alloc(1 << 20);
const WINDOWS_DELETE_ON_CLOSE = 0x40;
const OWNER_ONLY = 0o600;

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
