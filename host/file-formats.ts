import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { constants, createGunzip } from 'node:zlib';
import { KIB } from './sizes';

export type Format = 'elf' | 'cpio' | 'compressed' | 'linux file system' | 'ffs';

const GZIP = '\x1f\x8b';
const HEAD_BYTES = 68 * KIB;
const FFS_MAGIC_OFFSET = 1372;

/** Where each format has its mark. */
const MARKS: readonly (readonly [format: Format, offset: number, ...marks: string[]])[] = [
  ['elf', 0, '\x7fELF'],
  ['cpio', 0, '070701', '070702'],
  // bzip2, LZMA, xz, LZO, LZ4 and zstd, as Linux's lib/decompress.c lists them.
  ['compressed', 0, 'BZh', '\x5d\0\0', '\xfd7zXZ', '\x89LZO', '\x02\x21\x4c\x18', '\x28\xb5\x2f\xfd'],
  // romfs, squashfs and cramfs; ext2; minix.
  ['linux file system', 0, '-rom1fs-', 'hsqs', '\x28\xcd\x3d\x45', '\x45\x3d\xcd\x28'],
  ['linux file system', KIB + 56, '\x53\xef'],
  ['linux file system', KIB + 16, '\x13\x7f', '\x13\x8f', '\x7f\x13', '\x8f\x13'],
  // Versions 1 and 2, in either byte order.
  ['ffs', 8 * KIB + FFS_MAGIC_OFFSET, '\0\x01\x19\x54', '\x54\x19\x01\0', '\x19\x54\x01\x19', '\x19\x01\x54\x19'],
  ['ffs', 64 * KIB + FFS_MAGIC_OFFSET, '\x19\x54\x01\x19', '\x19\x01\x54\x19'],
];

/** What a file holds, or a gzipped one unpacks to. The cause of a failure is for `reasonOf`. */
export async function formatOf(path: string): Promise<Format | undefined> {
  const head = (await readHead(path, HEAD_BYTES)).toString('latin1');
  return MARKS.find(([, offset, ...marks]) => marks.some((mark) => head.startsWith(mark, offset)))?.[0];
}

/** About so many of a file's first bytes; unpacked, if it is gzipped. */
export async function readHead(path: string, bytes: number): Promise<Buffer> {
  // Asked by name, since opening a pipe would wait for ever.
  if (!(await stat(path)).isFile()) throw new Error('it is not a plain file');
  const start = await take(createReadStream(path, { end: GZIP.length - 1 }), GZIP.length);
  const file = createReadStream(path);
  if (start.toString('latin1') !== GZIP) return take(file, bytes);
  const unpacked = pipeline(file, createGunzip({ finishFlush: constants.Z_SYNC_FLUSH }), () => undefined);
  return take(unpacked, bytes);
}

async function take(stream: Readable, bytes: number): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let length = 0;
  for await (const piece of stream) {
    pieces.push(piece);
    if ((length += piece.length) >= bytes) break;
  }
  return Buffer.concat(pieces);
}
