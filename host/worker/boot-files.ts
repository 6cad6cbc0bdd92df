import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { BootImages } from '../../core/machine';
import { codeOf, reasonOf } from '../errors';
import type { BootFiles } from '../machine-config';
import { formatSize, GIB } from '../sizes';
import { readSmallFile } from '../storage/read-file';

/** Debugging information makes a kernel's file far larger than what is loaded. */
const LARGEST_KERNEL_FILE = GIB;
const GZIP_MAGIC = [0x1f, 0x8b];

export async function readBootFiles(files: BootFiles, memory: number): Promise<BootImages> {
  const { kernel, initrd, rom, commandLine } = files;
  return {
    kernel: await read('kernel', kernel, (path) => readUnpacked(path, LARGEST_KERNEL_FILE)),
    initrd: await read('initrd', initrd, (path) => readInitrd(path, memory)),
    rom: await read('ROM', rom, (path) => readUnpacked(path, memory)),
    commandLine,
  };
}

async function read(
  what: string,
  path: string | undefined,
  readBytes: (path: string) => Promise<Uint8Array>,
): Promise<Uint8Array | undefined> {
  try {
    return path === undefined ? undefined : await readBytes(path);
  } catch (error) {
    throw new Error(`cannot read the ${what} ${path}: ${reasonOf(error)}`, { cause: error });
  }
}

/** The guest unpacks its initrd itself. */
function readInitrd(path: string, memory: number): Promise<Uint8Array> {
  return readSmallFile(path, memory).catch((error: unknown) => {
    throw error instanceof RangeError ? new Error(`it does not fit in ${formatSize(memory)} of memory`) : error;
  });
}

async function readUnpacked(path: string, limit: number): Promise<Uint8Array> {
  const bytes = await readSmallFile(path, limit);
  if (GZIP_MAGIC.some((byte, index) => bytes[index] !== byte)) return bytes;
  return promisify(gunzip)(bytes, { maxOutputLength: limit }).catch((error: unknown) => {
    if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw new Error(`it unpacks to more than ${formatSize(limit)}`);
    throw new Error(`its gzip data is ${codeOf(error) === 'Z_BUF_ERROR' ? 'truncated' : 'damaged'}`);
  });
}
