import { fstatSync } from 'node:fs';
import { basename } from 'node:path';
import { SECTOR_BYTES } from './disk-image';
import { readAt } from '../storage/descriptors';

/** A kind of file that holds a disk but is not one. */
export interface Container {
  readonly name: string;
  /** The command that makes a raw image of it. Both names are quoted for the shell already. */
  readonly convert: (file: string, raw: string) => string;
}

interface Signature extends Container {
  /** In Latin-1. */
  readonly magic: string;
  readonly at?: number;
  /** Some formats put their mark at the start of the last sector. */
  readonly inTrailer?: boolean;
  /** An archive's usual ending. */
  readonly suffix?: RegExp;
}

function qemuImage(name: string, format: string, magic: string): Signature {
  return {
    name: `a ${name} image`,
    magic,
    convert: (file, raw) => `qemu-img convert -f ${format} -O raw ${file} ${raw}`,
  };
}

function archive(name: string, suffix: RegExp, magic: string, convert: Container['convert']): Signature {
  return { name, suffix, magic, convert };
}

export const GZIP = archive('a gzip file', /\.(gz|gzip)$/i, '\x1f\x8b\x08', (file, raw) => `gzip -dc ${file} > ${raw}`);

const SIGNATURES: readonly Signature[] = [
  qemuImage('qcow', 'qcow', 'QFI\xfb\0\0\0\x01'),
  qemuImage('qcow2', 'qcow2', 'QFI\xfb'),
  qemuImage('QED', 'qed', 'QED\0'),
  qemuImage('VMDK', 'vmdk', 'KDMV'),
  qemuImage('VMDK', 'vmdk', 'COWD'),
  qemuImage('VMDK', 'vmdk', '# Disk DescriptorFile'),
  { ...qemuImage('VDI', 'vdi', '\x7f\x10\xda\xbe'), at: 64 },
  qemuImage('VHDX', 'vhdx', 'vhdxfile'),
  qemuImage('VHD', 'vpc', 'conectix'),
  { ...qemuImage('VHD', 'vpc', 'conectix'), inTrailer: true },
  { ...qemuImage('DMG', 'dmg', 'koly\0\0\0\x04'), inTrailer: true },
  qemuImage('Parallels', 'parallels', 'WithoutFreeSpace'),
  qemuImage('Parallels', 'parallels', 'WithouFreSpacExt'),
  qemuImage('Bochs', 'bochs', 'Bochs Virtual HD Image'),
  { name: 'a MAME CHD image', magic: 'MComprHD', convert: (file, raw) => `chdman extractraw -i ${file} -o ${raw}` },
  GZIP,
  archive('an xz file', /\.xz$/i, '\xfd7zXZ\0', (file, raw) => `xz -dc ${file} > ${raw}`),
  archive('a bzip2 file', /\.bz2$/i, 'BZh', (file, raw) => `bzip2 -dc ${file} > ${raw}`),
  archive('a Zstandard file', /\.zst$/i, '\x28\xb5\x2f\xfd', (file, raw) => `zstd -dc ${file} > ${raw}`),
  archive('a compress file', /\.Z$/, '\x1f\x9d', (file, raw) => `gzip -dc ${file} > ${raw}`),
  archive('a ZIP archive', /\.zip$/i, 'PK\x03\x04', (file) => `unzip ${file}`),
  archive('a 7-Zip archive', /\.7z$/i, '7z\xbc\xaf\x27\x1c', (file) => `7z x ${file}`),
];

/** What a file is, by its content, or `undefined` for a raw image. */
export function containerOf(descriptor: number, name: string): Container | undefined {
  const { size } = fstatSync(descriptor);
  const header = Buffer.alloc(SECTOR_BYTES);
  const trailer = Buffer.alloc(SECTOR_BYTES);
  readAt(descriptor, 0, header);
  readAt(descriptor, Math.max(0, size - SECTOR_BYTES), trailer);
  return SIGNATURES.find(({ magic, at = 0, inTrailer, suffix }) => {
    // A guest may write an archive straight onto a raw disk, which must stay a raw disk.
    if (suffix && !suffix.test(name) && size % SECTOR_BYTES === 0) return false;
    return (inTrailer ? trailer : header).toString('latin1', at, at + magic.length) === magic;
  });
}

/** The command that turns the file at `path` into a raw image beside it. */
export function convertingCommand(container: Container, path: string): string {
  const stem = basename(path).includes('.') ? path.slice(0, path.lastIndexOf('.')) : path;
  const raw = path.endsWith('.raw') ? `${path}.img` : `${stem}.raw`;
  return container.convert(quoted(path), quoted(raw));
}

function quoted(word: string): string {
  if (/^[\w./:+-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}
