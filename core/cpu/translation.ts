import { PAGE_OFFSET_MASK, PAGE_SHIFT } from '../memory/layout';
import type { Stateful } from '../state/stateful';

export enum Access {
  Read,
  Write,
  /** Either half of an indivisible read-modify-write. It needs the right to write. */
  Locked,
}

/** A translation is a physical page address, with these bits below it. The smallest page has 256 bytes. */
export const TRANSLATION_FLAGS = 0xff;
export const FAULT = 1 << 0;
export const CACHE_INHIBITED = 1 << 1;
/** Holds for this kind of access alone, so the translation cache must not keep it. */
export const ONCE_ONLY = 1 << 2;

export interface Mmu extends Stateful {
  /** The page size, as a power of two. */
  readonly pageShift: number;
  /** Translates as the chip would, with its table search, history bits and ATC. */
  translate(address: number, space: number, access: Access): number;
  reset(): void;
}

/** For a 68020 alone. */
export const NO_MMU: Mmu = {
  pageShift: PAGE_SHIFT,
  translate: (address) => address & ~PAGE_OFFSET_MASK,
  reset() {},
  save: () => ({}),
  load() {},
};
