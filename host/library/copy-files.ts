import { constants, createReadStream } from 'node:fs';
import { copyFile, mkdir, open, readdir, readlink, stat, symlink, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { writeSparse } from '../disks/file-io';
import { MIB } from '../sizes';
import { isGuestLink, markIfLink } from '../storage/guest-links';
import { allowHoles } from '../storage/sparse';

export async function copyFolder(from: string, to: string, leftOut: readonly string[]): Promise<void> {
  await mkdir(to, { recursive: true });
  for (const entry of await readdir(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (leftOut.includes(source)) continue;
    if (entry.isDirectory()) await copyFolder(source, target, leftOut);
    else if (entry.isSymbolicLink()) await copyLink(source, target);
    else if (entry.isFile()) await copyKeepingHoles(source, target);
  }
}

async function copyLink(source: string, target: string): Promise<void> {
  await symlink(await readlink(source), target);
  if (isGuestLink(source)) markIfLink(target);
}

export async function copyKeepingHoles(source: string, target: string): Promise<void> {
  const { size, mode, atime, mtime } = await stat(source);
  if (size <= MIB) await copyFile(source, target);
  else await copyFile(source, target, constants.COPYFILE_FICLONE_FORCE).catch(() => copyData(source, target, mode));
  await utimes(target, atime, mtime);
}

async function copyData(source: string, target: string, mode: number): Promise<void> {
  const copy = await open(target, 'w', mode);
  try {
    allowHoles(target);
    let offset = 0;
    for await (const chunk of createReadStream(source, { highWaterMark: MIB })) {
      writeSparse(copy.fd, offset, chunk);
      offset += chunk.length;
    }
    await copy.truncate(offset);
    await copy.datasync();
  } finally {
    await copy.close();
  }
}
