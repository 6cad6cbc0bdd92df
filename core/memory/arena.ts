import { createMemory } from '../wasm/create-memory';
import { ARENA_START, PAGE_BYTES, PAGE_SHIFT, WASM_PAGE_BYTES } from './layout';

/** The generation of a page that holds zeros, and need not be looked at. */
export const NEVER_WRITTEN = 0;

/**
 * The bytes of all a board's memories, packed one after another, and what is known of each of their pages.
 *
 * Wasm has no byte swap, so they are kept byte-reversed: an access of `size` bytes at an offset lies at
 * `top - offset - size`, where a little-endian load gives the big-endian value at any alignment.
 */
export class Arena {
  readonly memory: WebAssembly.Memory;
  /** The place in `memory` just past offset 0. */
  readonly top: number;
  /** One byte a page, set while the processor keeps decoded code from that page. */
  readonly codePages: Uint8Array;
  /** For each page, the last generation in which it may have been written. */
  readonly writtenPages: Uint32Array;
  /** Told of each write to a page in `codePages`. */
  onCodeWrite: (offset: number, length: number) => void = () => {};

  private generation = NEVER_WRITTEN + 1;

  constructor(readonly size: number) {
    this.top = ARENA_START + size;
    this.memory = createMemory(Math.ceil(this.top / WASM_PAGE_BYTES));
    this.codePages = new Uint8Array(size >>> PAGE_SHIFT);
    this.writtenPages = new Uint32Array(size >>> PAGE_SHIFT);
  }

  holdsCode(offset: number): boolean {
    return this.codePages[offset >>> PAGE_SHIFT] !== 0;
  }

  /** Whoever hands out a direct way to write to a page calls this. */
  markWritten(offset: number): void {
    this.writtenPages[offset >>> PAGE_SHIFT] = this.generation;
  }

  /** Comes before a write. */
  noteWrite(offset: number, length: number): void {
    const end = offset + length;
    for (let start = offset; start < end;) {
      const stop = Math.min(end, ((start >>> PAGE_SHIFT) + 1) * PAGE_BYTES);
      this.markWritten(start);
      if (this.holdsCode(start)) this.onCodeWrite(start, stop - start);
      start = stop;
    }
  }

  /** Gives a generation that every later write comes after. Drop all translations first: they write unseen. */
  endGeneration(): number {
    return this.generation++;
  }
}
