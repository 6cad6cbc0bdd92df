import { constants } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';

/** The date of every file that we put in the guest, in seconds, so that one recipe gives one image. */
export const FILE_DATE = Date.UTC(2025, 0, 1) / 1000;

const NEWC_MAGIC = '070701';
const ALIGNMENT = 4;
const EXECUTABLE = 0o755;
const NOTHING = new Uint8Array();

export interface CpioEntry {
  path: string;
  /** The kind of file and its permissions, as `stat` gives them. */
  mode: number;
  /** For a symbolic link, its target. */
  content?: Uint8Array;
}

export interface GuestFile {
  path: string;
  content: Uint8Array | string;
  /** Permissions; executable by default. */
  mode?: number;
}

function padded(...parts: Uint8Array[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return Buffer.concat(parts, Math.ceil(length / ALIGNMENT) * ALIGNMENT);
}

function record({ path, mode, content = NOTHING }: CpioEntry, inode: number): Buffer[] {
  const name = Buffer.from(`${path}\0`);
  const [owner, group, links, devices, checksum] = [0, 0, 1, [0, 0, 0, 0], 0];
  const fields = [inode, mode, owner, group, links, FILE_DATE, content.length, ...devices, name.length, checksum];
  const header = NEWC_MAGIC + fields.map((field) => field.toString(16).padStart(8, '0')).join('');
  return [padded(Buffer.from(header), name), padded(content)];
}

/** An archive in the "newc" format that Linux unpacks at boot. Everything in it belongs to root. */
export function packCpio(entries: CpioEntry[]): Buffer {
  return Buffer.concat([...entries, { path: 'TRAILER!!!', mode: 0 }].flatMap((entry, i) => record(entry, i + 1)));
}

function withFolders({ path, content, mode = EXECUTABLE }: GuestFile): CpioEntry[] {
  const names = path.split('/').filter(Boolean);
  const folders = names.slice(1).map((_, depth) => names.slice(0, depth + 1).join('/'));
  return [
    // Linux would give an existing folder our permissions, and /tmp needs its own.
    ...folders.filter((name) => name !== 'tmp').map((name) => ({ path: name, mode: constants.S_IFDIR | EXECUTABLE })),
    { path: names.join('/'), mode: constants.S_IFREG | mode, content: Buffer.from(content) },
  ];
}

/** Writes a copy of an initrd with more files in it: Linux unpacks archives that follow one another. */
export async function extendInitrd(initrd: string, files: GuestFile[], output: string): Promise<void> {
  await writeFile(output, Buffer.concat([padded(await readFile(initrd)), packCpio(files.flatMap(withFolders))]));
}
