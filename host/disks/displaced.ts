/** An open image stays the guest's, whatever another program does to its name. */
import { renameSync, rmSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { codeOf } from '../errors';
import { syncFolder } from '../storage/descriptors';
import { identityOf } from '../storage/paths';
import { type DiskImage, copyImage } from './disk-image';
import { createImage } from './open-disk';
import { filesBeside, freeRescuePath } from './rescued-names';

/** What NFS, FUSE and SMB call a file that was deleted while it was open. It goes when it is closed. */
const DOOMED = /^\.(nfs[\da-f]+|fuse_hidden[\da-f]+|smbdelete\w+)$/;

export function liesAt(image: DiskImage, path: string): boolean {
  // Nobody can take the name of a file that is open there.
  if (process.platform === 'win32') return true;
  try {
    return statSync(path, { bigint: true }).ino === image.stamp().ino || image.locate() === path;
  } catch (error) {
    return !['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '');
  }
}

/** For an image that lies at `former` no more. `lost`: it goes when it is closed, as far as the user can tell. */
export function findImage(image: DiskImage, former: string): { path: string } | 'lost' | 'elsewhere' {
  const { dev, ino, nlink } = image.stamp();
  const told = image.locate();
  if (nlink === 0n) return 'lost';
  const path = (told === undefined ? filesBeside(former) : [told]).find((at) => identityOf(at) === `${dev}:${ino}`);
  if (path !== undefined) return DOOMED.test(basename(path)) ? 'lost' : { path };
  return told === undefined ? 'elsewhere' : 'lost';
}

/** Copies an image that nobody writes meanwhile to a new file in `folder`, which it gives open and locked. */
export async function rescueImage(
  lost: DiskImage,
  folder: string,
  name: string,
): Promise<{ image: DiskImage; path: string }> {
  const { image, path: draft } = createImage(folder, name);
  try {
    await copyImage(lost, image);
    const path = freeRescuePath(folder, name);
    renameSync(draft, path);
    await syncFolder(folder);
    return { image, path };
  } catch (error) {
    image.close();
    rmSync(draft, { force: true });
    throw error;
  }
}
