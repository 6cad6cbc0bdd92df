/** Knows the files that nobody means to overwrite with an output. */
import { closeSync, existsSync, fstatSync, openSync } from 'node:fs';
import { basename, join, parse as parsePath, resolve } from 'node:path';
import { parse } from 'jsonc-parser';
import { KIB } from '../sizes';
import { readAt } from './descriptors';
import { foldersAbove } from './paths';

export type PreciousFile = 'a disk image' | 'a machine file' | 'a kernel or program';

/** In Latin-1, and where it stands. */
type Mark = readonly [magic: string, at: number];

export const MACHINE_FILE_NAME = 'machine.json';
const SECTOR_BYTES = 512;
/** It holds every mark, and the largest machine file. */
const HEAD_BYTES = 256 * KIB;
/** A snapshot and a picture. */
const OUTPUT_MARKS: readonly Mark[] = [
  ['PK\x03\x04', 0],
  ['\x89PNG', 0],
];
const DISK_MARKS: readonly Mark[] = [
  ['\0'.repeat(SECTOR_BYTES), 0], // Blank, or with room left for a boot block.
  ['\x53\xef', 1080], // ext2
  ['CD001', 0x8001], // ISO 9660
  ['\x55\xaa', 510], // A PC's partition table, or FAT.
  ['\x00\x01\x19\x54', 9564], // BSD's fast file system
  ['\x82\x56\x45\x57', 0x100], // NetBSD's label on an MVME147
  ['RDSK', 0], // An Amiga's partition table
  ['ER\x02\x00', 0], // A Macintosh's
  ['hsqs', 0], // SquashFS
  ['QFI\xfb', 0], // qcow
];
const ELF_MARK: Mark = ['\x7fELF', 0];
const GZIP_MARK: Mark = ['\x1f\x8b\x08', 0];
const DISK_NAME = /\.(img|iso|raw|dsk|disk|hdf|hda|hdd|ext2|vhd|vmdk|vdi)(\.gz|\.gzip)?$/i;
/** A store has one of these, and a user's folder of such a name has none. */
const STORE_ENTRIES = ['lock', 'runs', 'chunks'];
const MACHINE_KEYS = ['builtInLinux', 'board', 'kernel', 'initrd', 'rom', 'disks'];

/** What an existing regular file plainly is. */
export function recognise(path: string): PreciousFile | undefined {
  if (isMachineFileName(basename(path))) return 'a machine file';
  const { size, head } = headOf(path);
  const has = ([magic, at]: Mark): boolean => head.startsWith(magic, at);
  if (size === 0 || OUTPUT_MARKS.some(has)) return undefined;
  if (has(ELF_MARK)) return 'a kernel or program';
  const isWholeSectors = size % SECTOR_BYTES === 0;
  if (isWholeSectors && DISK_MARKS.some(has)) return 'a disk image';
  if (DISK_NAME.test(path) && (isWholeSectors || has(GZIP_MARK))) return 'a disk image';
  return describesMachine(head) ? 'a machine file' : undefined;
}

export function isMachineFileName(name: string): boolean {
  return name.toLowerCase() === MACHINE_FILE_NAME;
}

/** The store of the machine that `machineFile` describes. */
export function snapshotFolderOf(machineFile: string): string {
  const { dir, name } = parsePath(resolve(machineFile));
  return join(dir, `${name}.snapshots`);
}

export function isStoreName(name: string): boolean {
  return /.\.snapshots$/i.test(name);
}

export function isInStore(path: string): boolean {
  const stores = [...foldersAbove(path)].filter((folder) => isStoreName(basename(folder)));
  return stores.some((folder) => STORE_ENTRIES.some((name) => existsSync(join(folder, name))));
}

/** Takes a file's bytes as Latin-1. With its zeros dropped, UTF-16 reads as well as UTF-8. */
export function describesMachine(text: string): boolean {
  const plain = text.replaceAll('\0', '').replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/, '');
  if (!/^\s*[{/]/.test(plain) || !MACHINE_KEYS.some((key) => plain.includes(`"${key}"`))) return false;
  try {
    const value: unknown = parse(plain);
    return typeof value === 'object' && value !== null && MACHINE_KEYS.some((key) => key in value);
  } catch {
    return false; // It is nested too deep.
  }
}

function headOf(path: string): { size: number; head: string } {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = Buffer.allocUnsafe(HEAD_BYTES);
    return { size: fstatSync(descriptor).size, head: bytes.toString('latin1', 0, readAt(descriptor, 0, bytes)) };
  } finally {
    closeSync(descriptor);
  }
}
