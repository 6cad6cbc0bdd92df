import { PAGE_BYTES, PAGE_OFFSET_MASK, PAGE_SHIFT } from '../memory/layout';
import type { MemoryMap } from '../memory/memory-map';
import type { Decoder } from './decoder';
import type { Instruction } from './instruction';
import type { TranslationCache } from './translation-cache';

export const PAGE_WORDS = PAGE_BYTES / 2;

/** Past either bound the oldest pages go. */
const MOST_PAGES = 1500;
const MOST_INSTRUCTIONS = 300_000;

/**
 * Writes beside code are slow. After this many the page is dropped, in case it is now all data; each time it comes back,
 * it takes four times as many.
 */
const FIRST_PATIENCE = 64;
const MOST_PATIENCE_STEPS = 10;

const PAST_THE_PAGE = Symbol('past the page');

const emptySlots = (): (Instruction | undefined)[] => new Array<Instruction | undefined>(PAGE_WORDS).fill(undefined);
/** Slots take 16 KiB, and most of the compiler's pages never need any. */
const NONE_KEPT = emptySlots();

/** An instruction that runs on into the next page, with the words that were last found there. */
export interface Straddler {
  readonly offset: number;
  readonly wordsBeyond: readonly number[];
}

/** The instructions decoded so far from one page of the arena. */
export class CodePage {
  /** The interpreter's, by word offset. */
  instructions = NONE_KEPT;
  /** 1 for each word that is part of one of them, or of compiled code. */
  readonly covered = new Uint8Array(PAGE_WORDS);
  /** For the compiler: the interpreter fetches it anew each time. */
  straddler: Straddler | undefined = undefined;
  /** The compiler's record of this page. */
  compiled: object | undefined = undefined;
  count = 0;
  writesBeside = 0;

  constructor(readonly number: number) {}

  /** From now on a write between these offsets drops the page. */
  cover(start: number, end: number): void {
    for (let at = start; at < end; at += 2) this.covered[at >> 1] = 1;
  }

  covers(offset: number, length: number): boolean {
    const last = (offset + length - 1) >> 1;
    for (let word = offset >> 1; word <= last; word++) if (this.covered[word] !== 0) return true;
    return false;
  }
}

/**
 * Decoded code by its place, an offset in the arena, so that it outlives a context switch. A write to an instruction
 * drops its page.
 */
export class CodeCache {
  /** Told of each page that is dropped. */
  readonly onDrop: ((page: CodePage) => void)[] = [];

  /** In order of age. */
  private readonly pages = new Map<number, CodePage>();
  private readonly patienceSteps: Uint8Array;
  private instructions = 0;

  constructor(
    private readonly map: MemoryMap,
    private readonly translations: TranslationCache,
    readonly decoder: Decoder,
  ) {
    this.patienceSteps = new Uint8Array(map.arena.codePages.length);
    map.arena.onCodeWrite = (place, length) => this.noteWrite(place, length);
  }

  pageAt(place: number): CodePage {
    return this.find(place) ?? this.add(place >>> PAGE_SHIFT);
  }

  find(place: number): CodePage | undefined {
    return this.pages.get(place >>> PAGE_SHIFT);
  }

  /**
   * Decodes an instruction, and keeps it until a write to it drops the page. Gives nothing if it runs on into the next
   * page: what lies there depends on the mapping.
   */
  keep(page: CodePage, offset: number): Instruction | undefined {
    const start = page.number * PAGE_BYTES + offset;
    let instruction: Instruction;
    try {
      instruction = this.decoder.decode((at) => {
        if (offset + at >= PAGE_BYTES) throw PAST_THE_PAGE;
        return this.map.packed.read(start + at, 2);
      });
    } catch (thrown) {
      if (thrown === PAST_THE_PAGE) return undefined;
      throw thrown;
    }
    page.cover(offset, offset + instruction.length);
    if (page.instructions === NONE_KEPT) page.instructions = emptySlots();
    page.count++;
    this.instructions++;
    return (page.instructions[offset / 2] = instruction);
  }

  noteStraddler(page: CodePage, offset: number, instruction: Instruction, words: Uint16Array): void {
    const wordsBeyond = Array.from(words.subarray((PAGE_BYTES - offset) / 2, instruction.length / 2));
    page.cover(offset, PAGE_BYTES);
    page.straddler = { offset, wordsBeyond };
  }

  /** Whether a write inside one page would leave its code in place. If so, it counts as made. */
  admitsWrite(place: number, length: number): boolean {
    const page = this.find(place);
    if (page === undefined) return true;
    if (page.covers(place & PAGE_OFFSET_MASK, length)) return false;
    return page.writesBeside++ < FIRST_PATIENCE << (2 * this.patienceSteps[page.number]);
  }

  drop(page: CodePage): void {
    this.pages.delete(page.number);
    this.map.arena.codePages[page.number] = 0;
    this.instructions -= page.count;
    for (const tell of this.onDrop) tell(page);
  }

  dropAll(): void {
    for (const page of this.pages.values()) this.drop(page);
  }

  private add(number: number): CodePage {
    for (const oldest of this.pages.values()) {
      if (this.pages.size < MOST_PAGES && this.instructions < MOST_INSTRUCTIONS) break;
      this.drop(oldest);
    }
    const page = new CodePage(number);
    this.pages.set(number, page);
    this.map.arena.codePages[number] = 1;
    this.translations.guard(number << PAGE_SHIFT);
    return page;
  }

  private noteWrite(place: number, length: number): void {
    const page = this.find(place);
    if (page === undefined || this.admitsWrite(place, length)) return;
    const steps = page.covers(place & PAGE_OFFSET_MASK, length) ? 0 : this.patienceSteps[page.number] + 1;
    this.patienceSteps[page.number] = Math.min(steps, MOST_PATIENCE_STEPS);
    this.drop(page);
  }
}
