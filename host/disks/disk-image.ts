import type { BigIntStats } from 'node:fs';
import { MIB } from '../sizes';
import { blocksOf, dataRuns } from './file-io';

export const SECTOR_BYTES = 512;

export type Range = readonly [start: number, end: number];

/** Tells one file from another, and a file from what it was before someone wrote to it. */
export type DiskStamp = Pick<BigIntStats, 'dev' | 'ino' | 'nlink' | 'size' | 'mtimeNs' | 'ctimeNs' | 'ctimeMs'>;

export function fingerprintOf({ ino, size, mtimeNs, ctimeNs }: DiskStamp): string {
  return [ino, size, mtimeNs, ctimeNs].join(' ');
}

/** A disk's content, however its file holds it. Every offset is the guest's. */
export interface DiskImage {
  /** In whole sectors. */
  readonly size: number;
  read(offset: number, into: Uint8Array): void;
  write(offset: number, bytes: Uint8Array): void;
  /** Returns once all earlier writes would last through a power cut. */
  flush(): void;
  resize(size: number): void;
  /** Ranges outside which the disk holds only zeros, in the order of their starts. */
  rangesInUse(): Promise<Range[]>;
  stamp(): DiskStamp;
  /** Where the file lies now, if the system tells. */
  locate(): string | undefined;
  /** Closing twice does no harm. */
  close(): void;
}

/** Writes into a part of a disk that is known to hold zeros, and takes no room for more of them. */
export function writeData(image: DiskImage, offset: number, bytes: Uint8Array): void {
  for (const [at, run] of dataRuns(bytes)) image.write(offset + at, run);
}

/** Makes an empty image hold what another does, and makes that last. */
export async function copyImage(from: DiskImage, to: DiskImage): Promise<void> {
  const buffer = Buffer.allocUnsafe(MIB);
  to.resize(from.size);
  for (const [start, end] of await from.rangesInUse()) {
    for (let offset = start; offset < Math.min(end, from.size); offset += buffer.length) {
      const piece = buffer.subarray(0, Math.min(end, from.size) - offset);
      from.read(offset, piece);
      writeData(to, offset, piece);
    }
  }
  to.flush();
}

/** Writes only the blocks that differ, so that holes stay holes and undoing it needs no new space. */
export function writeChanges(image: DiskImage, offset: number, bytes: Uint8Array): void {
  const present = Buffer.allocUnsafe(bytes.length);
  image.read(offset, present);
  for (const [at, block] of blocksOf(bytes)) {
    if (!present.subarray(at, at + block.length).equals(block)) image.write(offset + at, block);
  }
}
