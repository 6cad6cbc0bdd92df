/** Many chunks in one file, unpacked. Of each, only the blocks that differ from another chunk are written. */
import { AT_ONCE } from '../../storage/descriptors';
import { placeFile } from '../../storage/place-file';
import { CHUNK_BYTES, sha256 } from '../content';
import { readIfPresent } from './chunk-files';

/** 32 MiB, which is more than most loads have to keep. */
export const BATCH_CHUNKS = 512;

const BLOCK_BYTES = 0x1000;
const HEADER = { LENGTH: 0, BLOCKS: 4, BASE: 6, BYTES: 38 };
const NO_BASE = '0'.repeat(2 * (HEADER.BYTES - HEADER.BASE));
const ZEROS = new Uint8Array(CHUNK_BYTES);

/** A chunk that has a file of its own, which must stay for as long as the batch does. */
export interface Base {
  readonly hash: string;
  readonly bytes: Uint8Array;
}

export interface BatchedChunk {
  /** As the file holds it: a header, then the blocks. */
  readonly record: Buffer;
  /** Zeros, if there is none. */
  readonly base?: Base;
}

/** Each block's bit in a header, and its range. */
function* blocksOf(length: number): Generator<[bit: number, start: number, end: number]> {
  for (let start = 0, bit = 1; start < length; start += BLOCK_BYTES, bit <<= 1) {
    yield [bit, start, Math.min(length, start + BLOCK_BYTES)];
  }
}

function listedBlocks(header: Buffer): [bit: number, start: number, end: number][] {
  return [...blocksOf(lengthOf(header))].filter(([bit]) => (header.readUInt16BE(HEADER.BLOCKS) & bit) !== 0);
}

function lengthOf(record: Buffer): number {
  return Math.min(record.readUInt32BE(HEADER.LENGTH), CHUNK_BYTES);
}

/** It does not keep `bytes`. */
export function batchChunk(bytes: Uint8Array, base: Base | undefined): BatchedChunk {
  const header = Buffer.alloc(HEADER.BYTES);
  const pieces: Uint8Array[] = [header];
  let listed = 0;
  for (const [bit, start, end] of blocksOf(bytes.length)) {
    const block = bytes.subarray(start, end);
    if (Buffer.compare(block, (base?.bytes ?? ZEROS).subarray(start, end)) === 0) continue;
    listed |= bit;
    pieces.push(block);
  }
  header.writeUInt32BE(bytes.length, HEADER.LENGTH);
  header.writeUInt16BE(listed, HEADER.BLOCKS);
  header.write(base?.hash ?? NO_BASE, HEADER.BASE, 'hex');
  return { record: Buffer.concat(pieces), base };
}

export function wholeChunk({ record, base }: BatchedChunk): Uint8Array {
  const bytes = new Uint8Array(lengthOf(record));
  if (base) bytes.set(base.bytes.subarray(0, bytes.length));
  let next = HEADER.BYTES;
  for (const [, start, end] of listedBlocks(record)) bytes.set(record.subarray(next, (next += end - start)), start);
  return bytes;
}

export function writeBatch(path: string, chunks: Iterable<BatchedChunk>): Promise<void> {
  return placeFile(path, Buffer.concat([...chunks].map(({ record }) => record)), AT_ONCE);
}

/** By their hashes, so that nobody ever asks for one that is damaged, or whose base is. */
export function readBatch(path: string, readBase: (hash: string) => Uint8Array | undefined): Map<string, BatchedChunk> {
  let rest = readIfPresent(path, BATCH_CHUNKS * (HEADER.BYTES + CHUNK_BYTES)) ?? Buffer.alloc(0);
  const chunks = new Map<string, BatchedChunk>();
  for (let count = 0; rest.length >= HEADER.BYTES && count < BATCH_CHUNKS; count++) {
    const length = listedBlocks(rest).reduce((sum, [, start, end]) => sum + end - start, HEADER.BYTES);
    const hash = rest.toString('hex', HEADER.BASE, HEADER.BYTES);
    const bytes = hash === NO_BASE ? undefined : readBase(hash);
    const chunk = { record: rest.subarray(0, length), base: bytes && { hash, bytes } };
    chunks.set(sha256(wholeChunk(chunk)), chunk);
    rest = rest.subarray(length);
  }
  return chunks;
}
