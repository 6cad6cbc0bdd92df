import { closeSync, existsSync, fstatSync, fsyncSync, ftruncateSync, openSync, renameSync, rmSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { openScratchFile, readAt, syncFolder, writeSparse } from './file-io';
import { throwForScratch } from './room';
import { codeOf, reasonOf } from '../errors';

const PIECE_BYTES = 1 << 20;
/** A gzip file ends with the CRC-32 and the length of its content. */
const TRAILER_BYTES = 8;
const CRC_BYTES = 4;

export function withoutGzipSuffix(path: string): string {
  return path.replace(/\.(gz|gzip)$/i, '');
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

/**
 * The raw copy that takes the guest's writes, made on first use: `root.img.gz` has `root.1c291ca3.img` beside it.
 * The name holds the content's checksum, so another image of the same name gets another copy.
 */
export async function ensureWorkingCopy(packed: number, path: string): Promise<string> {
  const { dir, name, ext } = parse(withoutGzipSuffix(path));
  const copy = join(dir, `${name}.${checksumOf(packed)}${ext || '.img'}`);
  if (existsSync(copy)) return copy;
  const partial = `${copy}.partial`;
  const target = createPartial(partial);
  try {
    try {
      await unpack(packed, target);
      fsyncSync(target);
    } finally {
      closeSync(target);
    }
    renameSync(partial, copy);
  } finally {
    rmSync(partial, { force: true });
  }
  await syncFolder(dirname(copy));
  return copy;
}

function createPartial(path: string): number {
  try {
    return openSync(path, 'w');
  } catch (error) {
    const advice = 'move it to a folder that you can write, or attach it read-only';
    throw new Error(`it is gzipped and cannot be unpacked where it lies (${reasonOf(error)}); ${advice}`, {
      cause: error,
    });
  }
}

function checksumOf(packed: number): string {
  const crc = Buffer.alloc(CRC_BYTES);
  readAt(packed, Math.max(0, fstatSync(packed).size - TRAILER_BYTES), crc);
  return crc.reverse().toString('hex');
}

async function unpack(packed: number, target: number): Promise<void> {
  let length = 0;
  try {
    await pipeline(
      piecesOf(packed),
      createGunzip({ chunkSize: PIECE_BYTES }),
      async (pieces: AsyncIterable<Buffer>) => {
        for await (const piece of pieces) {
          writeSparse(target, length, piece);
          length += piece.length;
        }
      },
    );
  } catch (error) {
    if (codeOf(error)?.startsWith('Z_'))
      throw new Error(`its gzip data is damaged (${reasonOf(error)})`, { cause: error });
    throw error;
  }
  ftruncateSync(target, length);
}

function* piecesOf(descriptor: number): Generator<Uint8Array> {
  for (let offset = 0; ; offset += PIECE_BYTES) {
    const piece = Buffer.allocUnsafe(PIECE_BYTES);
    const count = readAt(descriptor, offset, piece);
    if (count === 0) return;
    yield piece.subarray(0, count);
  }
}
