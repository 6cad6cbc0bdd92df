import { SUPERVISOR_SPACE } from '../cpu/registers';
import { Direct, type MemoryMap, ON_THE_BUS } from '../memory/memory-map';
import { BUS_ERROR } from '../memory/system-bus';
import {
  indexWidth,
  initialShift,
  MMUSR_BUS_ERROR,
  MMUSR_INVALID,
  MMUSR_LIMIT,
  MMUSR_MODIFIED,
  MMUSR_SUPERVISOR_ONLY,
  MMUSR_WRITE_PROTECTED,
  pageShiftOf,
  type RootPointer,
  TC_FUNCTION_CODE_LOOKUP,
} from './control-registers';

export enum DescriptorType {
  Invalid,
  Page,
  ShortTable,
  LongTable,
}

export const DESCRIPTOR_TYPE = 0b11;
export const DESCRIPTOR_WRITE_PROTECT = 1 << 2;
export const DESCRIPTOR_USED = 1 << 3;
export const DESCRIPTOR_MODIFIED = 1 << 4;
export const DESCRIPTOR_CACHE_INHIBIT = 1 << 6;
export const DESCRIPTOR_SUPERVISOR = 1 << 8;

const TABLE_ADDRESS = ~0xf;
const INDIRECT_ADDRESS = ~0x3;
const LOWER_LIMIT_OF_ZERO = 1 << 31;
const HIGHEST_UPPER_LIMIT = 0x7fff << 16;

/** The index field before TIA. */
const FUNCTION_CODE_FIELD = -1;

/** More levels than any tree has. */
export const WHOLE_SEARCH = 7;

/** Which history bits a search sets. */
export enum History {
  None,
  Used,
  UsedAndModified,
}

/** Physical memory, as a search sees it. */
export interface DescriptorMemory {
  /** An unsigned long, or `BUS_ERROR`. */
  read(address: number, size: 4): number;
  write(address: number, size: 4, value: number): boolean;
  /** Present if a direct read is nothing but that: it takes no time, and nobody is told of it. */
  readonly plainMap?: MemoryMap;
}

/** The table search of the MC68030 User's Manual, 9.5. One object is used again and again, and holds the last result. */
export class TableSearch {
  /** What the search found, as MMUSR reports it, without the count of levels. */
  status = 0;
  /** Descriptors fetched. */
  levels = 0;
  /** Where the last of them lies. */
  descriptorAddress = 0;
  /** The page's physical address. */
  physical = 0;
  cacheInhibited = false;

  /** The descriptor in hand. A short one is both its own halves. */
  private upper = 0;
  private lower = 0;
  private long = false;
  private user = false;
  private history = History.None;

  private readonly map: MemoryMap | undefined;

  constructor(private readonly memory: DescriptorMemory) {
    this.map = memory.plainMap;
  }

  run(tc: number, root: RootPointer, address: number, space: number, history: History, levels: number): void {
    if (levels !== WHOLE_SEARCH || !this.runPlainly(tc, root, address, history))
      this.runFully(tc, root, address, space, history, levels);
  }

  /**
   * The search that follows most context switches: short descriptors in RAM lead to a page, and have their history bits
   * already. Gives false, having done nothing, for any other.
   */
  private runPlainly(tc: number, root: RootPointer, address: number, history: History): boolean {
    const { map } = this;
    if (map === undefined || (tc & TC_FUNCTION_CODE_LOOKUP) !== 0 || !isUnlimitedShortTable(root)) return false;
    let bitsLeft = 32 - initialShift(tc);
    let descriptor = root.lower;
    let gathered = 0;
    for (let field = 0; ; field++) {
      const width = indexWidth(tc, field);
      const place = ((descriptor & TABLE_ADDRESS) + (indexAt(address, bitsLeft, width) << 2)) | 0;
      bitsLeft -= width;
      const offset = map.offsetOf(place, Direct.Read);
      if (width === 0 || bitsLeft < 0 || offset === ON_THE_BUS) return false;
      descriptor = map.packed.readLong(offset);
      gathered |= descriptor;
      const kind = descriptor & (DESCRIPTOR_TYPE | DESCRIPTOR_USED);
      if (kind === (DescriptorType.ShortTable | DESCRIPTOR_USED)) continue;
      const modified = (descriptor & DESCRIPTOR_MODIFIED) !== 0;
      if (kind !== (DescriptorType.Page | DESCRIPTOR_USED) || (history === History.UsedAndModified && !modified))
        return false;
      const pageMask = -1 << pageShiftOf(tc);
      this.status =
        (modified ? MMUSR_MODIFIED : 0) | ((gathered & DESCRIPTOR_WRITE_PROTECT) !== 0 ? MMUSR_WRITE_PROTECTED : 0);
      this.levels = field + 1;
      this.descriptorAddress = place;
      this.physical = ((descriptor & pageMask) + (address & ((1 << bitsLeft) - 1) & pageMask)) | 0;
      this.cacheInhibited = (descriptor & DESCRIPTOR_CACHE_INHIBIT) !== 0;
      return true;
    }
  }

  private runFully(
    tc: number,
    root: RootPointer,
    address: number,
    space: number,
    history: History,
    levels: number,
  ): void {
    this.begin(root, space, history);
    let field = (tc & TC_FUNCTION_CODE_LOOKUP) !== 0 ? FUNCTION_CODE_FIELD : 0;
    let bitsLeft = 32 - initialShift(tc);
    while (this.type >= DescriptorType.ShortTable) {
      if (this.levels === levels) return;
      const width = field === FUNCTION_CODE_FIELD ? 0 : indexWidth(tc, field);
      if (field > 0 && width === 0) {
        if (!this.fetch(this.lower & INDIRECT_ADDRESS) || !this.record(true)) return;
        break;
      }
      const index = field === FUNCTION_CODE_FIELD ? space : indexAt(address, bitsLeft, width);
      if (field !== FUNCTION_CODE_FIELD && !this.checkLimit(index)) return;
      const scale = this.type === DescriptorType.LongTable ? 3 : 2;
      if (!this.fetch(((this.lower & TABLE_ADDRESS) + (index << scale)) | 0)) return;
      bitsLeft -= width;
      field++;
      if (!this.record(indexWidth(tc, field) === 0)) return;
    }
    if (this.type === DescriptorType.Page) this.reachPage(tc, address, bitsLeft, field);
    else this.status |= MMUSR_INVALID;
  }

  private get type(): DescriptorType {
    return this.upper & DESCRIPTOR_TYPE;
  }

  private begin(root: RootPointer, space: number, history: History): void {
    this.status = this.levels = this.descriptorAddress = this.physical = 0;
    this.cacheInhibited = false;
    this.upper = root.upper;
    this.lower = root.lower;
    this.long = true;
    this.user = (space & SUPERVISOR_SPACE) === 0;
    this.history = history;
  }

  /** Takes in hand the descriptor that the present one points to. */
  private fetch(address: number): boolean {
    const long = this.type === DescriptorType.LongTable;
    const upper = this.memory.read(address, 4);
    const lower = long && upper !== BUS_ERROR ? this.memory.read((address + 4) | 0, 4) : upper;
    if (lower === BUS_ERROR) return this.fail(MMUSR_BUS_ERROR);
    this.upper = upper | 0;
    this.lower = lower | 0;
    this.long = long;
    this.descriptorAddress = address;
    this.levels++;
    return true;
  }

  /** Gathers the protection of the descriptor in hand, and writes its history bits back. */
  private record(inPageTable: boolean): boolean {
    const page = this.type === DescriptorType.Page;
    // Invalid and indirect descriptors have no status bits: those places belong to the system, or to an address.
    if (!page && (inPageTable || this.type === DescriptorType.Invalid)) return true;
    if (this.long && this.user && (this.upper & DESCRIPTOR_SUPERVISOR) !== 0) this.status |= MMUSR_SUPERVISOR_ONLY;
    if ((this.upper & DESCRIPTOR_WRITE_PROTECT) !== 0) this.status |= MMUSR_WRITE_PROTECTED;
    if (this.history === History.None || (this.status & MMUSR_SUPERVISOR_ONLY) !== 0) return true;
    const written = page && this.history === History.UsedAndModified && (this.status & MMUSR_WRITE_PROTECTED) === 0;
    const updated = this.upper | DESCRIPTOR_USED | (written ? DESCRIPTOR_MODIFIED : 0);
    if (updated === this.upper) return true;
    this.upper = updated;
    return this.memory.write(this.descriptorAddress, 4, updated) || this.fail(MMUSR_BUS_ERROR);
  }

  private checkLimit(index: number): boolean {
    if (!this.long) return true;
    const limit = (this.upper >> 16) & 0x7fff;
    const isLowerLimit = this.upper < 0;
    return (isLowerLimit ? index >= limit : index <= limit) || this.fail(MMUSR_LIMIT);
  }

  private reachPage(tc: number, address: number, bitsLeft: number, nextField: number): void {
    // After early termination the limit applies to the index that was not needed, but never to a function code.
    const nextWidth = nextField === FUNCTION_CODE_FIELD ? 0 : indexWidth(tc, nextField);
    if (nextWidth !== 0 && !this.checkLimit(indexAt(address, bitsLeft, nextWidth))) return;
    const offset = bitsLeft === 32 ? address : address & ((1 << Math.max(bitsLeft, 0)) - 1);
    // A root pointer has no M bit to set, but the ATC's entry has.
    const writesThroughRoot = this.levels === 0 && this.history === History.UsedAndModified;
    if (writesThroughRoot || (this.upper & DESCRIPTOR_MODIFIED) !== 0) this.status |= MMUSR_MODIFIED;
    this.cacheInhibited = (this.upper & DESCRIPTOR_CACHE_INHIBIT) !== 0;
    const pageMask = -1 << pageShiftOf(tc);
    this.physical = ((this.lower & pageMask) + (offset & pageMask)) | 0;
  }

  private fail(cause: number): false {
    this.status |= cause | MMUSR_INVALID;
    return false;
  }
}

function isUnlimitedShortTable({ upper }: RootPointer): boolean {
  return (
    upper === (LOWER_LIMIT_OF_ZERO | DescriptorType.ShortTable) ||
    upper === (HIGHEST_UPPER_LIMIT | DescriptorType.ShortTable)
  );
}

function indexAt(address: number, bitsLeft: number, width: number): number {
  return (address >>> (bitsLeft - width)) & ((1 << width) - 1);
}
