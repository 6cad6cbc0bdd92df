import type { Arena } from '../memory/arena';
import { HEAT, HEAT_BYTES, PAGE_BYTES } from '../memory/layout';

/** Set, with the count cleared, once a place has been compiled. */
const COMPILED = 0x8000;
export const HOTTEST = COMPILED / 2;

/**
 * How often the stepper has come to each word of code by a branch. It counts by offset in the arena, and far
 * places share their counters: a wrong count changes the speed and nothing else.
 */
export class Heat {
  private readonly counters: Uint16Array;

  constructor(private readonly arena: Arena) {
    this.counters = new Uint16Array(arena.memory.buffer, HEAT, HEAT_BYTES / 2);
  }

  at(inArena: number): number {
    return this.counters[this.indexOf(inArena)] & ~COMPILED;
  }

  /** 1 for each word of a page that has been compiled before, or has been come to so often. */
  wordsReaching(page: number, count: number): Uint8Array {
    const words = new Uint8Array(PAGE_BYTES / 2);
    for (let word = 0; word < words.length; word++)
      words[word] = +(this.counters[this.indexOf(page + 2 * word)] >= count);
    return words;
  }

  markCompiled(inArena: number): void {
    this.counters[this.indexOf(inArena)] = COMPILED;
  }

  forget(page: number): void {
    for (let offset = 0; offset < PAGE_BYTES; offset += 2) this.counters[this.indexOf(page + offset)] = 0;
  }

  private indexOf(inArena: number): number {
    return ((this.arena.top - inArena - 4) & (HEAT_BYTES - 1)) >> 1;
  }
}
