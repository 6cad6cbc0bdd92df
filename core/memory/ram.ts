import type { Arena } from './arena';
import { PAGE_SHIFT } from './layout';

/** The width of an access, in bytes. */
export type Size = 1 | 2 | 4;

/**
 * Whole pages of the arena, at addresses from `start`. Only this class turns bytes round. An access outside it throws a
 * `RangeError`: ask `contains` first when the guest chose the address.
 */
export class Ram {
  /** Its share of the arena's `writtenPages`. */
  readonly writtenPages: Uint32Array;

  /** The place in the Wasm memory just past its first byte. */
  private readonly top: number;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;

  constructor(
    readonly arena: Arena,
    private readonly offset: number,
    readonly size: number,
    private readonly start: number = 0,
  ) {
    this.top = arena.top - offset;
    this.bytes = new Uint8Array(arena.memory.buffer);
    this.view = new DataView(arena.memory.buffer);
    this.writtenPages = arena.writtenPages.subarray(offset >>> PAGE_SHIFT, (offset + size) >>> PAGE_SHIFT);
  }

  /** The same bytes, at other addresses. */
  seenAt(start: number): Ram {
    return new Ram(this.arena, this.offset, this.size, start);
  }

  contains(address: number, length: number): boolean {
    return address >= this.start && length >= 0 && address - this.start + length <= this.size;
  }

  /** How many bytes it has from an address on. */
  bytesFrom(address: number): number {
    return this.contains(address, 0) ? this.size - (address - this.start) : 0;
  }

  /** A big-endian value, unsigned. */
  read(address: number, size: Size): number {
    const at = this.place(address, size);
    if (size === 4) return this.view.getUint32(at, true);
    return size === 2 ? this.view.getUint16(at, true) : this.view.getUint8(at);
  }

  /** Signed, and with no check: for an address that is known to be in it. */
  readLong(address: number): number {
    return this.view.getInt32((this.top - (address - this.start) - 4) | 0, true);
  }

  write(address: number, size: Size, value: number): void {
    const at = this.placeToWrite(address, size);
    if (size === 4) this.view.setInt32(at, value, true);
    else if (size === 2) this.view.setInt16(at, value, true);
    else this.view.setInt8(at, value);
  }

  /** A little-endian value, unsigned, as virtio's rings hold them. */
  readLittle(address: number, size: 2 | 4): number {
    const at = this.place(address, size);
    return size === 4 ? this.view.getUint32(at) : this.view.getUint16(at);
  }

  writeLittle(address: number, size: 2 | 4, value: number): void {
    const at = this.placeToWrite(address, size);
    if (size === 4) this.view.setInt32(at, value);
    else this.view.setInt16(at, value);
  }

  /** Fills `into` with bytes in the guest's order. */
  readInto(address: number, into: Uint8Array): void {
    copyReversed(this.reversedView(address, into.length), into);
  }

  readBytes(address: number, length: number): Uint8Array {
    const stored = this.reversedView(address, length);
    const bytes = new Uint8Array(length);
    copyReversed(stored, bytes);
    return bytes;
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    const at = this.placeToWrite(address, bytes.length);
    copyReversed(bytes, this.bytes.subarray(at, at + bytes.length));
  }

  fill(address: number, length: number, byte: number): void {
    const at = this.placeToWrite(address, length);
    this.bytes.fill(byte, at, at + length);
  }

  /** A live view of a range, last byte first, to scan or copy it at full speed. Never write through it. */
  reversedView(address: number, length: number): Uint8Array {
    const at = this.place(address, length);
    return this.bytes.subarray(at, at + length);
  }

  /** Whether a range of whole pages may have been written after a generation. */
  isWrittenAfter(generation: number, address: number, length: number): boolean {
    const first = (address - this.start) >>> PAGE_SHIFT;
    for (let page = first; page < first + (length >>> PAGE_SHIFT); page++)
      if (this.writtenPages[page] > generation) return true;
    return false;
  }

  private place(address: number, length: number): number {
    if (!this.contains(address, length)) throw new RangeError(`${length} bytes at ${address} are not in RAM`);
    return this.top - (address - this.start) - length;
  }

  private placeToWrite(address: number, length: number): number {
    const at = this.place(address, length);
    this.arena.noteWrite(this.offset + (address - this.start), length);
    return at;
  }
}

/** Below this, two views cost more than a loop over bytes. */
const BULK_BYTES = 128;

/** Copies between two ranges of one length that do not overlap, turning the bytes round. */
export function copyReversed(from: Uint8Array, to: Uint8Array): void {
  const length = from.length;
  let done = 0;
  if (length >= BULK_BYTES) {
    // Twice as fast as the arrays' own `reverse`, which goes byte by byte.
    const source = new DataView(from.buffer, from.byteOffset, length);
    const target = new DataView(to.buffer, to.byteOffset, length);
    for (; done <= length - 4; done += 4) target.setInt32(done, source.getInt32(length - 4 - done), true);
  }
  for (; done < length; done++) to[done] = from[length - 1 - done];
}
