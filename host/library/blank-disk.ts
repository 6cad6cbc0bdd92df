import { open, rm } from 'node:fs/promises';
import { SECTOR_BYTES } from '../disks/disk-image';
import { reasonOf } from '../errors';
import { formatSize, GIB, MIB } from '../sizes';
import { allowHoles } from '../storage/sparse';

const SIZES = { least: MIB, most: 2048 * GIB };

/** A raw image of zeros, which takes room only as it is written, where files can have holes. It replaces no file. */
export async function createBlankDisk(path: string, bytes: number): Promise<void> {
  try {
    if (!(bytes >= SIZES.least && bytes <= SIZES.most)) {
      throw new Error(`its size must be from ${formatSize(SIZES.least)} to ${formatSize(SIZES.most)}`);
    }
    const file = await open(path, 'wx');
    allowHoles(path);
    await file
      .truncate(Math.ceil(bytes / SECTOR_BYTES) * SECTOR_BYTES)
      .finally(() => file.close())
      .catch(async (error: unknown) => {
        await rm(path);
        throw error;
      });
  } catch (error) {
    throw new Error(`cannot create the disk ${path}: ${reasonOf(error)}`, { cause: error });
  }
}
