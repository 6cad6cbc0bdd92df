import type { Arena } from '../memory/arena';
import { PAGE_BYTES, PAGE_OFFSET_MASK, PAGE_SHIFT, TRANSLATION_CACHE, TRANSLATION_TABLE_BYTES } from '../memory/layout';
import { Direct, type MemoryMap, type MemoryRegion, ON_THE_BUS } from '../memory/memory-map';
import type { Size } from '../memory/ram';
import { Space, SUPERVISOR_SPACE } from './registers';

const TABLE_LONGS = TRANSLATION_TABLE_BYTES / 4;
const FIRST_TABLE = TRANSLATION_CACHE / 4;

/** Tables are named by the index of their first entry among the memory's longs. Each privilege level has four. */
const READ = 0;
const WRITE = TABLE_LONGS;
const FETCH = 2 * TABLE_LONGS;
/** The compiler's. For a page that the fetch table has, an entry leads to its bytes and to its compiled code. */
const LINK = 3 * TABLE_LONGS;
const SUPERVISOR = 4 * TABLE_LONGS;
/** Never filled: every access through it takes the slow path. */
export const EMPTY_TABLE = FIRST_TABLE + 2 * SUPERVISOR;

/**
 * An entry is two longs. A first long with this bit is direct: a long at `address` lies at offset `first - address` of
 * the Wasm memory, a word two bytes above that, and a byte three. The second is then the first address at which a long
 * would leave the page, so that compiled code needs one comparison. Otherwise the second is 0.
 */
export const DIRECT = 4;
/** Or the first long is a physical page, marked by this bit: a device, a watched page, or one that a write must not change unseen. */
const INDIRECT = 1;
/** Or it is this: the entry is empty, but on the list of those filled. */
const LISTED = 2;

export const ENTRY_SHIFT = 3;
const LAST_PAGE = -PAGE_BYTES;

/** The index of an address's entry, from the start of a table. */
export function entryOf(address: number): number {
  return (address >>> PAGE_SHIFT) << 1;
}

/** Whether an entry's first long leads straight to all the bytes of an access. */
export function isDirect(entry: number, address: number, bytes: number): boolean {
  return (entry & DIRECT) !== 0 && (address & PAGE_OFFSET_MASK) <= PAGE_BYTES - bytes;
}

/** Sign-extended. The bytes below a short operand lie inside the Wasm memory too, and the shift drops them. */
export function loadDirect(memory: DataView, entry: number, address: number, size: Size): number {
  return memory.getInt32((entry - address) | 0, true) >> (32 - size * 8);
}

export function storeDirect(memory: DataView, entry: number, address: number, size: Size, value: number): void {
  const at = (entry - address) | 0;
  if (size === 4) memory.setInt32(at, value, true);
  else if (size === 2) memory.setInt16(at + 2, value, true);
  else memory.setInt8(at + 3, value);
}

/** The table for an access, or `EMPTY_TABLE` for the rare kinds that have none. */
export function tableFor(space: number, write: boolean): number {
  const tables = FIRST_TABLE + ((space & SUPERVISOR_SPACE) !== 0 ? SUPERVISOR : 0);
  const kind = space & ~SUPERVISOR_SPACE;
  if (kind === Space.UserData) return tables + (write ? WRITE : READ);
  return kind === Space.UserProgram && !write ? tables + FETCH : EMPTY_TABLE;
}

export function linkTable(supervisor: boolean): number {
  return FIRST_TABLE + (supervisor ? SUPERVISOR : 0) + LINK;
}

function kindOf(index: number): number {
  return (index - FIRST_TABLE) & (SUPERVISOR - TABLE_LONGS);
}

/**
 * Stands in front of the ATC, with an entry for every 4 KiB of every address space. There are no tags and no
 * conflicts, so what it holds depends on the guest's accesses alone, and is the same on either engine.
 */
export class TranslationCache {
  /** Told when code may have moved under the running program. */
  onFetchDropped: () => void = () => {};

  private readonly arena: Arena;
  private readonly longs: Int32Array;
  /** A flush clears just the entries on this list. */
  private filled = new Int32Array(1024);
  private filledCount = 0;
  private isWatched: (address: number) => boolean = () => false;

  constructor(private readonly map: MemoryMap) {
    this.arena = map.arena;
    this.longs = new Int32Array(map.arena.memory.buffer);
    map.onDivert = (region) => this.fillAgain(region);
  }

  has(table: number, address: number): boolean {
    return (this.longs[table + entryOf(address)] & (DIRECT | INDIRECT)) !== 0;
  }

  /** For an address that the table `has`. */
  physical(table: number, address: number): number {
    return this.pageOf(table + entryOf(address)) | (address & PAGE_OFFSET_MASK);
  }

  /** Whether compiled code finds that it can make an access at once. */
  serves(table: number, address: number, bytes: number): boolean {
    const limit = this.longs[table + entryOf(address) + 1] >>> 0;
    return bytes === 1 ? limit !== 0 : (address + bytes - 4) >>> 0 < limit;
  }

  /** A page that can be written can be read, so a write entry never stands without its read entry. */
  fill(table: number, address: number, physical: number): void {
    const index = table + entryOf(address);
    const writes = kindOf(index) === WRITE;
    const page = physical & ~PAGE_OFFSET_MASK;
    const offset = this.map.offsetOf(page, writes ? Direct.Write : Direct.Read);
    let direct = offset !== ON_THE_BUS && !this.isWatched(address);
    if (writes) {
      this.fill(table - WRITE + READ, address, physical);
      direct &&= !this.arena.holdsCode(offset);
      if (direct) this.arena.markWritten(offset);
    }
    const start = address & ~PAGE_OFFSET_MASK;
    if (!direct) this.set(index, page | INDIRECT, 0);
    else this.set(index, this.directEntry(start, offset), start === LAST_PAGE ? 0 : start + PAGE_BYTES - 3);
  }

  /** Makes a guarded entry direct again, if its page no longer holds code. */
  refresh(table: number, address: number): void {
    if ((this.longs[table + entryOf(address)] & INDIRECT) !== 0)
      this.fill(table, address, this.physical(table, address));
  }

  /** Sends accesses to some logical pages down the slow path, and all code back through the interpreter's hands. */
  watch(isWatched: (address: number) => boolean): void {
    this.isWatched = isWatched;
    for (const index of this.filled.slice(0, this.filledCount)) {
      if (kindOf(index) === LINK) this.set(index, LISTED, 0);
      else this.fillEntryAgain(index);
    }
    this.onFetchDropped();
  }

  /** `offset` is that of the code at `address`, in the arena. */
  link(supervisor: boolean, address: number, offset: number, target: number): void {
    this.set(linkTable(supervisor) + entryOf(address), this.directEntry(address, offset), target);
  }

  /** Changes the target of all links to a page of the arena. */
  relink(supervisor: boolean, page: number, target: number): void {
    const { longs, filled } = this;
    const first = linkTable(supervisor);
    for (let n = 0; n < this.filledCount; n++) {
      const index = filled[n];
      const isLink = index >= first && index < first + TABLE_LONGS && (longs[index] & DIRECT) !== 0;
      if (isLink && this.offsetIn(index) === page) longs[index + 1] = target;
    }
  }

  flush(): void {
    this.flushSpaces(0, 0);
  }

  /** Drops every function code that matches in the bits of `spaceMask`, or more. */
  flushSpaces(space: number, spaceMask: number): void {
    const { longs, filled, filledCount } = this;
    const level = (space & SUPERVISOR_SPACE) !== 0 ? SUPERVISOR : 0;
    const compared = (spaceMask & SUPERVISOR_SPACE) !== 0 ? SUPERVISOR : 0;
    let kept = 0;
    for (let n = 0; n < filledCount; n++) {
      const index = filled[n];
      if ((((index - FIRST_TABLE) ^ level) & compared) === 0) longs[index] = longs[index + 1] = 0;
      else filled[kept++] = index;
    }
    this.filledCount = kept;
    this.onFetchDropped();
  }

  /** Drops one of the guest's pages from the tables of one function code. */
  flushPage(space: number, address: number, pageShift: number): void {
    const table = tableFor(space, false);
    if (table === EMPTY_TABLE) return;
    const first = table + entryOf(address & (-1 << pageShift));
    const end = first + Math.max(2, entryOf(1 << pageShift));
    for (let index = first; index < end; index += 2) {
      if (this.longs[index] === 0 || this.longs[index] === LISTED) continue;
      // The write table follows the read table, and the link table the fetch table.
      this.set(index, LISTED, 0);
      if (this.longs[index + TABLE_LONGS] !== 0) this.set(index + TABLE_LONGS, LISTED, 0);
      if (kindOf(index) === FETCH) this.onFetchDropped();
    }
  }

  /** Sends every write to a page of the arena down the slow path, since it now holds decoded code. */
  guard(page: number): void {
    for (let n = 0; n < this.filledCount; n++) {
      const index = this.filled[n];
      if (kindOf(index) === WRITE && (this.longs[index] & DIRECT) !== 0 && this.offsetIn(index) === page) {
        this.set(index, this.map.physicalOf(page) | INDIRECT, 0);
      }
    }
  }

  /** With no flush, which the guest could see. */
  private fillAgain({ at, size }: MemoryRegion): void {
    for (let n = 0; n < this.filledCount; n++) {
      const index = this.filled[n];
      if ((this.pageOf(index) - at) >>> 0 < size) this.fillEntryAgain(index);
    }
  }

  private fillEntryAgain(index: number): void {
    const table = index - ((index - FIRST_TABLE) % TABLE_LONGS);
    const address = (index - table) << (PAGE_SHIFT - 1);
    if (this.has(table, address)) this.fill(table, address, this.pageOf(index));
  }

  private directEntry(address: number, offset: number): number {
    return (this.arena.top - offset + address - DIRECT) | 0;
  }

  private set(index: number, first: number, second: number): void {
    if (this.longs[index] === 0) {
      if (this.filledCount === this.filled.length) this.lengthenList();
      this.filled[this.filledCount++] = index;
    }
    this.longs[index] = first;
    this.longs[index + 1] = second;
  }

  private lengthenList(): void {
    const longer = new Int32Array(2 * this.filled.length);
    longer.set(this.filled);
    this.filled = longer;
  }

  private pageOf(index: number): number {
    const entry = this.longs[index];
    return (entry & DIRECT) === 0 ? entry & ~PAGE_OFFSET_MASK : this.map.physicalOf(this.offsetIn(index));
  }

  /** For a direct entry: where its page lies in the arena. */
  private offsetIn(index: number): number {
    return (((this.arena.top - DIRECT - this.longs[index]) | 0) + ((index - FIRST_TABLE) << (PAGE_SHIFT - 1))) | 0;
  }
}
