import { closeSync, constants as flags, openSync, rmSync, writeFile } from 'node:fs';
import { promisify } from 'node:util';
import { constants, gunzipSync, gzip } from 'node:zlib';
import { codeOf } from '../../errors';
import { IN_BACKGROUND, writeAt } from '../../storage/descriptors';
import { readBounded } from '../../storage/read-file';
import { CHUNK_BYTES } from '../content';

const compress = promisify(gzip);

/** Room for a chunk that does not compress, so that zlib is done in one step. */
const LARGEST_FILE = CHUNK_BYTES + 0x400;

/**
 * On macOS each of Node's syncs empties the drive's whole cache, which is slow. A file opened with `O_DSYNC` is only
 * handed to the drive there, so one sync then serves for any number of them.
 */
export function needsOneFlush(): boolean {
  return process.platform === 'darwin';
}

/** It lasts through a power cut once this resolves, or where `needsOneFlush`, after the next sync of anything beside it. */
export async function writeChunkFile(path: string, bytes: Uint8Array): Promise<void> {
  const packed = await compress(bytes, { level: constants.Z_BEST_SPEED, chunkSize: LARGEST_FILE });
  const descriptor = openSync(
    path,
    flags.O_WRONLY | flags.O_CREAT | flags.O_TRUNC | (needsOneFlush() ? flags.O_DSYNC : 0),
  );
  try {
    if (needsOneFlush()) return await promisify(writeFile)(descriptor, packed);
    writeAt(descriptor, 0, packed);
    await IN_BACKGROUND(descriptor);
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

/** Gives `undefined` for a file that is missing, or that is no gzip file of a chunk. */
export function readChunkFile(path: string): Uint8Array | undefined {
  try {
    const packed = readIfPresent(path, LARGEST_FILE);
    return packed && gunzipSync(packed, { chunkSize: LARGEST_FILE, maxOutputLength: CHUNK_BYTES });
  } catch (error) {
    if (/^Z_|^ERR_BUFFER_TOO_LARGE$/.test(codeOf(error) ?? '')) return undefined;
    throw error;
  }
}

export function readIfPresent(path: string, limit: number): Buffer | undefined {
  try {
    return readBounded(path, limit);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}
