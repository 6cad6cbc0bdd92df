import { BUS_ERROR } from '../memory/system-bus';
import { counter, integer, list, loadState, record, saveState, u32 } from '../state/fields';
import type { Stateful, StateRecord } from '../state/stateful';

/** Room for the longest instruction and the words after it. */
const SLOTS = 8;
/** The pipe holds three words, so it reaches this far past the first. */
const REACH = 4;

const FIELDS = {
  address: u32(),
  functionCode: integer(0, 7),
  longs: list(SLOTS, record({ data: u32(), arrivesAt: counter() })),
};

export interface CodeSource {
  readonly programSpace: number;
  /** An aligned long, unsigned; or `BUS_ERROR`. */
  fetchLong(address: number, slot: number): number;
}

/**
 * The instruction pipe with the cache holding register: the longs of code that have been fetched and are still to run.
 * A write does not reach them. A fetch that fails does no harm until its word is wanted.
 */
export class Pipe implements Stateful {
  /** By slot, the clock at which each long is there. The timeline fills these in. */
  readonly arrivals = new Float64Array(SLOTS);

  private readonly longs = new Int32Array(SLOTS);
  private start = 0;
  private bytes = 0;
  private space = 0;

  constructor(private readonly source: CodeSource) {}

  /** Unsigned, or `BUS_ERROR`. */
  word(address: number): number {
    return this.reach(address) ? this.heldWord(address) : BUS_ERROR;
  }

  /** For an address that it `holds`. */
  heldWord(address: number): number {
    return (this.longs[slotOf(address)] >>> (16 - 8 * (address & 2))) & 0xffff;
  }

  holds(address: number): boolean {
    return (address - this.start) >>> 0 < this.bytes && this.space === this.source.programSpace;
  }

  /** Fetches ahead, for an instruction that will begin at `pc`. */
  prefetch(pc: number): void {
    if (this.reach(pc)) this.reach((pc + REACH) | 0);
  }

  arrivalOf(address: number): number {
    return this.holds(address) ? this.arrivals[slotOf(address)] : 0;
  }

  dropBefore(pc: number): void {
    if (!this.holds(pc)) return this.flush();
    this.bytes -= ((pc & ~3) - this.start) | 0;
    this.start = pc & ~3;
  }

  flush(): void {
    this.bytes = 0;
  }

  save(): StateRecord {
    const longs = Array.from({ length: this.bytes / 4 }, (_, index) => {
      const slot = slotOf(this.start + 4 * index);
      return { data: this.longs[slot], arrivesAt: this.arrivals[slot] };
    });
    return saveState(FIELDS, { address: this.start, functionCode: this.space, longs });
  }

  load(saved: StateRecord): void {
    const { address, functionCode, longs } = loadState(FIELDS, saved, 'pipe');
    this.start = address & ~3;
    this.space = functionCode;
    this.bytes = 4 * longs.length;
    longs.forEach(({ data, arrivesAt }, index) => {
      this.longs[slotOf(address + 4 * index)] = data;
      this.arrivals[slotOf(address + 4 * index)] = arrivesAt;
    });
  }

  private reach(address: number): boolean {
    return this.holds(address) || this.fetchTo(address);
  }

  /** Adds the next long; or begins again, if the address does not lie in that. */
  private fetchTo(address: number): boolean {
    const { source } = this;
    const next = address & ~3;
    if (next !== ((this.start + this.bytes) | 0) || this.space !== source.programSpace || this.bytes === 4 * SLOTS) {
      this.start = next;
      this.space = source.programSpace;
      this.bytes = 0;
    }
    const long = source.fetchLong(next, slotOf(next));
    if (long === BUS_ERROR) return false;
    this.longs[slotOf(next)] = long;
    this.arrivals[slotOf(next)] = 0;
    this.bytes += 4;
    return true;
  }
}

function slotOf(address: number): number {
  return (address >> 2) & (SLOTS - 1);
}
