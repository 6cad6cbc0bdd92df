import { MIB } from '../sizes';
import type { DiskImage, DiskStamp, Range } from './disk-image';
import { isOutOfRoom } from './room';

export interface Write {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

/** A network's file system may find that it is full only at a flush, and then drops what was written since the last. */
const MOST_UNFLUSHED_BYTES = 16 * MIB;

/** Laid over another image, it keeps in memory the writes for which the host has no room, until `catchUp` finds some. */
export class PatientImage implements DiskImage {
  /** Oldest first. */
  private waiting: Write[] = [];
  private flushWaits = false;
  /** The writes since the last flush, unless there were too many to remember. */
  private unflushed?: Write[] = [];
  private unflushedBytes = 0;

  constructor(
    readonly beneath: DiskImage,
    private readonly beganToWait: () => void,
  ) {}

  get size(): number {
    return this.beneath.size;
  }

  get isWaiting(): boolean {
    return this.waiting.length > 0 || this.flushWaits;
  }

  read(offset: number, into: Uint8Array): void {
    this.beneath.read(offset, into);
    for (const write of this.waiting) {
      const start = Math.max(offset, write.offset);
      const end = Math.min(offset + into.length, write.offset + write.bytes.length);
      if (start < end) into.set(write.bytes.subarray(start - write.offset, end - write.offset), start - offset);
    }
  }

  write(offset: number, bytes: Uint8Array): void {
    if (!this.isWaiting && this.tryWrite({ offset, bytes })) return;
    this.waiting.push({ offset, bytes: new Uint8Array(bytes) });
    this.beganToWait();
  }

  flush(): void {
    if (!this.isWaiting && this.tryFlush()) return;
    this.flushWaits = true;
    this.beganToWait();
  }

  /** Does as much of what waits as there is room for. */
  catchUp(): void {
    while (this.waiting.length > 0) {
      if (!this.tryWrite(this.waiting[0])) return;
      this.waiting.shift();
    }
    if (this.flushWaits && this.tryFlush()) this.flushWaits = false;
  }

  /** Gives up what waits. The image then reads as its file does. */
  takeWaiting(): Write[] {
    this.flushWaits = false;
    return this.waiting.splice(0);
  }

  /** Call it when the image beneath is rewritten, so that no earlier write is ever made again. */
  forgetUnflushed(): void {
    this.unflushed = [];
    this.unflushedBytes = 0;
  }

  resize(size: number): void {
    this.beneath.resize(size);
  }

  async rangesInUse(): Promise<Range[]> {
    const waiting = this.waiting.map(({ offset, bytes }): Range => [offset, offset + bytes.length]);
    return [...waiting, ...(await this.beneath.rangesInUse())].sort(([a], [b]) => a - b);
  }

  stamp(): DiskStamp {
    return this.beneath.stamp();
  }

  locate(): string | undefined {
    return this.beneath.locate();
  }

  close(): void {
    this.takeWaiting();
    this.forgetUnflushed();
    this.beneath.close();
  }

  private tryWrite({ offset, bytes }: Write): boolean {
    try {
      this.beneath.write(offset, bytes);
    } catch (error) {
      if (isOutOfRoom(error)) return false;
      throw error;
    }
    this.unflushedBytes += bytes.length;
    if (this.unflushedBytes > MOST_UNFLUSHED_BYTES) this.unflushed = undefined;
    this.unflushed?.push({ offset, bytes: new Uint8Array(bytes) });
    return true;
  }

  private tryFlush(): boolean {
    const { unflushed } = this;
    this.forgetUnflushed();
    try {
      this.beneath.flush();
      return true;
    } catch (error) {
      // A second flush would succeed, though the first has lost writes that cannot be made again.
      if (!isOutOfRoom(error) || !unflushed) throw error;
      this.waiting = unflushed;
      return false;
    }
  }
}
