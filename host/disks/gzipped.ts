import { createHash } from 'node:crypto';
import { closeSync, fstatSync, ftruncateSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { codeOf, reasonOf } from '../errors';
import { readAt } from '../storage/descriptors';
import { openScratchFile, writeSparse } from './file-io';
import { throwForScratch } from './room';

const PIECE_BYTES = 1 << 20;
const TRAILER_BYTES = 8;

export interface Digest {
  readonly sha256: string;
  readonly length: number;
}

export function withoutGzipSuffix(path: string): string {
  return path.replace(/\.(gz|gzip)$/i, '');
}

/** The CRC-32 and the length of what a gzip file's last member holds. Most files have only one member. */
export function trailerOf(packed: number): { checksum: string; length: number } {
  const trailer = Buffer.alloc(TRAILER_BYTES);
  readAt(packed, Math.max(0, fstatSync(packed).size - TRAILER_BYTES), trailer);
  return { checksum: trailer.readUInt32LE(0).toString(16).padStart(8, '0'), length: trailer.readUInt32LE(4) };
}

/** Unpacks a gzipped image into a scratch file, and gives its descriptor. */
export async function unpackToScratch(packed: number): Promise<number> {
  const scratch = openScratchFile();
  try {
    await unpack(packed, scratch);
    return scratch;
  } catch (error) {
    closeSync(scratch);
    throwForScratch(error);
  }
}

/** Unpacks into an empty file, which gets holes for the zeros. `seen` is shown every piece. */
export async function unpack(packed: number, target: number, seen?: (piece: Uint8Array) => void): Promise<void> {
  let length = 0;
  await inflate(packed, (piece) => {
    seen?.(piece);
    writeSparse(target, length, piece);
    length += piece.length;
  });
  ftruncateSync(target, length);
}

export async function inflate(packed: number, take: (piece: Uint8Array) => void): Promise<void> {
  try {
    await pipeline(
      piecesOf(packed),
      createGunzip({ chunkSize: PIECE_BYTES }),
      async (pieces: AsyncIterable<Buffer>) => {
        for await (const piece of pieces) take(piece);
      },
    );
  } catch (error) {
    if (codeOf(error)?.startsWith('Z_'))
      throw new Error(`its gzip data is damaged (${reasonOf(error)})`, { cause: error });
    throw error;
  }
}

/** Of all the pieces that `produce` hands over. */
export async function digestOf(produce: (take: (piece: Uint8Array) => void) => void | Promise<void>): Promise<Digest> {
  const hash = createHash('sha256');
  let length = 0;
  await produce((piece) => {
    hash.update(piece);
    length += piece.length;
  });
  return { sha256: hash.digest('hex'), length };
}

export function* piecesOf(descriptor: number): Generator<Uint8Array> {
  for (let offset = 0; ; offset += PIECE_BYTES) {
    const piece = Buffer.allocUnsafe(PIECE_BYTES);
    const count = readAt(descriptor, offset, piece);
    if (count === 0) return;
    yield piece.subarray(0, count);
  }
}
