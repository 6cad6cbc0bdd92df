import { FAULT, CACHE_INHIBITED } from '../cpu/translation';

/** The bits of an entry's data, below its physical address, beside `FAULT` (the manual's B) and `CACHE_INHIBITED`. */
export const WRITE_PROTECTED = 1 << 3;
export const MODIFIED = 1 << 4;

export const NOT_FOUND = -1;

const VALID = 1 << 3;
const SPACE = 0b111;
const ADDRESS = ~0xff;

const GROUPS = 256;
const GROUP_SHIFT = 12;

/** Entries of one page and function code are in one group, as long as a page is no larger than 4 KiB. */
function groupOf(tag: number): number {
  return ((tag >>> GROUP_SHIFT) ^ (tag >>> 24) ^ (tag << 5)) & (GROUPS - 1);
}

/** An entry in the manual's words. */
export type AtcEntry = {
  valid: boolean;
  functionCode: number;
  logicalAddress: number;
  physicalAddress: number;
  busError: boolean;
  cacheInhibit: boolean;
  writeProtect: boolean;
  modified: boolean;
  recentlyUsed: boolean;
};

/** The address translation cache (MC68030 User's Manual, 9.4): fully associative, replaced by pseudo-LRU. */
export class Atc {
  /** Logical address, `VALID` and function code. */
  private readonly tags: Int32Array;
  private readonly data: Int32Array;
  private readonly history: Uint8Array;
  private historyCount = 0;
  /** Every entry before this one is known to be valid. */
  private validBelow = 0;
  /** And before this one, to have been used. */
  private usedBelow = 0;
  /** How many valid entries each group has. Most searches miss, and this tells them so at once. */
  private readonly groupSizes = new Uint8Array(GROUPS);

  constructor(readonly size: number) {
    this.tags = new Int32Array(size);
    this.data = new Int32Array(size);
    this.history = new Uint8Array(size);
  }

  find(address: number, space: number, pageMask: number): number {
    const wanted = (address & pageMask) | VALID | space;
    if (this.groupSizes[groupOf(wanted)] === 0 && ((pageMask >> GROUP_SHIFT) & 1) !== 0) return NOT_FOUND;
    const compared = pageMask | VALID | SPACE;
    const { tags } = this;
    for (let slot = 0; slot < tags.length; slot++) if ((tags[slot] & compared) === wanted) return slot;
    return NOT_FOUND;
  }

  peek(slot: number): number {
    return this.data[slot];
  }

  /** Gives an entry's data, and keeps it from being the next one replaced. */
  use(slot: number): number {
    if (this.history[slot] === 0) {
      if (++this.historyCount === this.size) {
        for (let each = 0; each < this.size; each++) this.history[each] = 0;
        this.historyCount = 1;
        this.usedBelow = 0;
      }
      this.history[slot] = 1;
    }
    return this.data[slot];
  }

  /** Writes an entry over the given one; or over an invalid one; or else over one not used of late. */
  store(slot: number, page: number, space: number, data: number): number {
    const chosen = slot === NOT_FOUND ? this.victim() : slot;
    this.setTag(chosen, page | VALID | space);
    this.data[chosen] = data;
    return chosen;
  }

  /** Invalidates the entries that match in the given bits of function code and address. */
  flush(space: number, spaceMask: number, address: number, addressMask: number): void {
    const wanted = (address & ADDRESS) | space;
    const compared = addressMask | spaceMask;
    const { tags } = this;
    for (let slot = 0; slot < tags.length; slot++)
      if (((tags[slot] ^ wanted) & compared) === 0) this.setTag(slot, tags[slot] & ~VALID);
    this.validBelow = 0;
  }

  entries(): AtcEntry[] {
    return Array.from(this.tags, (tag, slot) => ({
      valid: (tag & VALID) !== 0,
      functionCode: tag & SPACE,
      logicalAddress: (tag & ADDRESS) >>> 0,
      physicalAddress: (this.data[slot] & ADDRESS) >>> 0,
      busError: (this.data[slot] & FAULT) !== 0,
      cacheInhibit: (this.data[slot] & CACHE_INHIBITED) !== 0,
      writeProtect: (this.data[slot] & WRITE_PROTECTED) !== 0,
      modified: (this.data[slot] & MODIFIED) !== 0,
      recentlyUsed: this.history[slot] !== 0,
    }));
  }

  restore(entries: readonly AtcEntry[]): void {
    entries.forEach((entry, slot) => {
      this.setTag(slot, (entry.logicalAddress & ADDRESS) | (entry.valid ? VALID : 0) | entry.functionCode);
      this.data[slot] =
        (entry.physicalAddress & ADDRESS) |
        (entry.busError ? FAULT : 0) |
        (entry.cacheInhibit ? CACHE_INHIBITED : 0) |
        (entry.writeProtect ? WRITE_PROTECTED : 0) |
        (entry.modified ? MODIFIED : 0);
      this.history[slot] = +entry.recentlyUsed;
    });
    this.validBelow = this.usedBelow = 0;
    // The chip never has every history bit set: one entry must be there to replace.
    if (!this.history.includes(0)) this.history.fill(0);
    this.historyCount = this.history.reduce((count, bit) => count + bit, 0);
  }

  private setTag(slot: number, tag: number): void {
    const { tags, groupSizes } = this;
    if ((tags[slot] & VALID) !== 0) groupSizes[groupOf(tags[slot])]--;
    if ((tag & VALID) !== 0) groupSizes[groupOf(tag)]++;
    tags[slot] = tag;
  }

  private victim(): number {
    const { tags, history } = this;
    for (; this.validBelow < tags.length; this.validBelow++)
      if ((tags[this.validBelow] & VALID) === 0) return this.validBelow;
    while (history[this.usedBelow] !== 0) this.usedBelow++;
    return this.usedBelow;
  }
}
