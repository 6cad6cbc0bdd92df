import type { Size } from '../memory/ram';

export const MOST_NEGATIVE = -0x8000_0000;

/** How far a value of this size moves left to fill the top of 32 bits. */
export function spareBits(size: Size): number {
  return 32 - size * 8;
}

export function signExtend(value: number, size: Size): number {
  const spare = 32 - size * 8;
  return (value << spare) >> spare;
}

/** A long comes back as it is, so it may be negative. */
export function zeroExtend(value: number, size: Size): number {
  return size === 4 ? value | 0 : value & ((1 << (size * 8)) - 1);
}

export function rotateLeft(value: number, count: number): number {
  return (value << count) | (value >>> (32 - count));
}
