import type { DiskFile } from '../../disks';
import { isZero } from '../../disks/file-io';
import { CHUNK_BYTES, chunkLength, chunksIn, type Content } from '../content';
import { shareTime } from '../tasks';

export function readChunk(disk: DiskFile, index: number): Uint8Array {
  const bytes = Buffer.allocUnsafe(chunkLength(disk.size, index));
  disk.read(index * CHUNK_BYTES, bytes);
  return bytes;
}

/** In rising order, the chunks that may hold more than zeros. */
export async function chunksInUse(disk: DiskFile): Promise<Set<number>> {
  const indexes = new Set<number>();
  for (const [start, end] of await disk.image.rangesInUse()) {
    for (const index of chunksIn(start, Math.min(end, disk.size))) indexes.add(index);
  }
  return indexes;
}

/** The disk of a guest that stands still. */
export function diskContent(disk: DiskFile): Content {
  return {
    size: disk.size,
    async *chunks() {
      for (const index of await chunksInUse(disk)) {
        const bytes = readChunk(disk, index);
        if (!isZero(bytes)) yield { index, bytes };
        await shareTime();
      }
    },
  };
}
