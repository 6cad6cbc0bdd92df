import { tmpdir } from 'node:os';
import type { BlockDevice } from '../../core/backends';
import type { DiskImage } from './disk-image';
import { PatientImage } from './patient-image';

export { SECTOR_BYTES } from './disk-image';

export type Medium = 'disk' | 'cdrom';

export interface DiskTraits {
  /** The file that holds the bytes. A scratch disk has none. */
  readonly path: string | undefined;
  readonly readOnly: boolean;
  readonly medium: Medium;
}

/** Told of the guest's writes, so that a snapshot can keep what is about to go. It never throws. */
export interface WriteWatcher {
  /** The length is 0 when the file catches up with earlier writes. */
  beforeWrite(offset: number, length: number): void;
  afterWrite(): void;
}

/** An open image, as a drive sees it. A write for which the host has no room does not fail: it waits for `catchUp`. */
export class DiskFile implements BlockDevice, DiskTraits {
  path: string | undefined;
  readonly readOnly: boolean;
  readonly medium: Medium;
  image: PatientImage;
  watcher?: WriteWatcher;
  /** The guest must stop at once, before it learns that its write or its flush is done. */
  onOutOfRoom?: () => void;

  constructor(image: DiskImage, traits: DiskTraits) {
    this.path = traits.path;
    this.readOnly = traits.readOnly;
    this.medium = traits.medium;
    this.image = this.patient(image);
  }

  get size(): number {
    return this.image.size;
  }

  /** What needs room when the host is full: the file, or the folder of a scratch disk. */
  get place(): string {
    return this.path ?? tmpdir();
  }

  read(offset: number, into: Uint8Array): void {
    this.checkRange(offset, into.length);
    this.image.read(offset, into);
  }

  write(offset: number, bytes: Uint8Array): void {
    if (this.readOnly) throw new Error('the disk is read-only');
    this.checkRange(offset, bytes.length);
    this.watched(offset, bytes.length, () => this.image.write(offset, bytes));
  }

  flush(): void {
    if (!this.readOnly) this.image.flush();
  }

  catchUp(): void {
    if (this.image.isWaiting) this.watched(0, 0, () => this.image.catchUp());
  }

  /** Closes the image, and goes on with another that has the same content. */
  exchange(image: DiskImage): void {
    this.image.close();
    this.image = this.patient(image);
  }

  /** Lets go of the lock. Closing twice does no harm. */
  close(): void {
    this.image.close();
  }

  private patient(image: DiskImage): PatientImage {
    return new PatientImage(image, () => this.onOutOfRoom?.());
  }

  private watched(offset: number, length: number, write: () => void): void {
    this.watcher?.beforeWrite(offset, length);
    try {
      write();
    } finally {
      this.watcher?.afterWrite();
    }
  }

  private checkRange(offset: number, length: number): void {
    if (!Number.isInteger(offset) || offset < 0 || offset + length > this.size) {
      throw new RangeError(`${length} bytes at ${offset} are not on the disk`);
    }
  }
}
