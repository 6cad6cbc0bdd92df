import type { Size } from '../memory/ram';

export function withBits(value: number, mask: number, set: boolean): number {
  return set ? value | mask : value & ~mask;
}

export function withBit(value: number, bit: number, set: boolean): number {
  return withBits(value, 1 << bit, set);
}

export function countOnes(value: number): number {
  let count = 0;
  for (let rest = value; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export function swapBytes(value: number, size: Size): number {
  const swapped = (value << 24) | ((value & 0xff00) << 8) | ((value >>> 8) & 0xff00) | (value >>> 24);
  return swapped >>> (32 - 8 * size);
}

/** A big-endian value. Bytes past the end read as `absent`. */
export function readBig(bytes: Uint8Array, offset: number, size: Size, absent: number = 0): number {
  let value = 0;
  for (let at = offset; at < offset + size; at++) value = (value << 8) | (bytes[at] ?? absent);
  return value >>> 0;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function concatBytes(...pieces: readonly ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

export function ascii(text: string): Uint8Array {
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}

/** The bytes of a value, most significant first. */
export function bigEndian(size: number, value: number): number[] {
  return Array.from({ length: size }, (_, index) => Math.floor(value / 256 ** (size - 1 - index)) & 0xff);
}

export function littleEndian(size: number, value: number): number[] {
  return bigEndian(size, value).reverse();
}

export function alignUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}
