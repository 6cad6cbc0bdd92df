import { closeSync, fdatasyncSync, fstatSync, ftruncateSync, readlinkSync } from 'node:fs';
import { dataRanges } from './data-ranges';
import { type DiskImage, type DiskStamp, type Range, SECTOR_BYTES } from './disk-image';
import { readAt, writeAt } from '../storage/descriptors';

/** A file that holds a disk's bytes as they are. It owns its descriptor, and with it the lock. */
export class RawImage implements DiskImage {
  /** A last, partial sector is filled with zeros. */
  size: number;
  private closed = false;

  /** A file that is not `lasting` has no name, so nothing of it is ever synced. */
  constructor(
    private readonly openDescriptor: number,
    private readonly lasting: boolean = true,
  ) {
    this.size = Math.ceil(fstatSync(openDescriptor).size / SECTOR_BYTES) * SECTOR_BYTES;
  }

  read(offset: number, into: Uint8Array): void {
    const found = readAt(this.descriptor, offset, into);
    if (found < into.length && offset + found <= this.size - SECTOR_BYTES) throw new Error('the disk file has shrunk');
  }

  write(offset: number, bytes: Uint8Array): void {
    writeAt(this.descriptor, offset, bytes);
  }

  flush(): void {
    if (this.lasting) fdatasyncSync(this.descriptor);
  }

  resize(size: number): void {
    ftruncateSync(this.descriptor, size);
    this.size = size;
  }

  rangesInUse(): Promise<Range[]> {
    return dataRanges(this.descriptor);
  }

  stamp(): DiskStamp {
    return fstatSync(this.descriptor, { bigint: true });
  }

  locate(): string | undefined {
    try {
      return readlinkSync(`/proc/self/fd/${this.descriptor}`);
    } catch {
      return undefined;
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    closeSync(this.openDescriptor);
  }

  /** The number may name another file once ours is closed, so it is never used then. */
  private get descriptor(): number {
    if (this.closed) throw new Error('the disk is closed');
    return this.openDescriptor;
  }
}
