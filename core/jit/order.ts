/** What passes between a machine and whatever makes its modules. It can all be sent to another thread. */
import type { Chips } from '../cpu/chips';

/** A page of code as it was when the order was placed. */
export interface PageCopy {
  /** Last byte first, as the arena keeps it. */
  readonly bytes: Uint8Array;
  /** 1 for each word that has run often enough to be compiled along with a hot one. */
  readonly wanted: Uint8Array;
  readonly straddler: { readonly offset: number; readonly wordsBeyond: readonly number[] } | undefined;
}

export interface OrderedRegion {
  readonly page: PageCopy;
  readonly offset: number;
  readonly supervisor: boolean;
}

export interface Order {
  readonly chips: Chips;
  readonly margin: number;
  /** The most urgent first. */
  readonly seeds: readonly OrderedRegion[];
}

export interface MadeRegion {
  /** Its seed's place in the order. */
  readonly seed: number;
  /** Their numbers, by their offsets. */
  readonly entries: ReadonlyMap<number, number>;
  /** Each block's offset, and the offset at which it or the page ends. */
  readonly extents: readonly (readonly [start: number, end: number])[];
  readonly instructions: number;
}

export interface Delivery {
  /** How many of the seeds were dealt with. The rest must be ordered again. */
  readonly taken: number;
  readonly regions: readonly MadeRegion[];
  /** It exports a function for each region. */
  readonly module: WebAssembly.Module | undefined;
}

/** Takes an order. What it gives is asked again and again, until the module is made. */
export type ModuleMaker = (order: Order) => () => Delivery | undefined;
