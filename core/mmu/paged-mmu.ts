import { SUPERVISOR_SPACE } from '../cpu/registers';
import { Access, CACHE_INHIBITED, FAULT, type Mmu, ONCE_ONLY } from '../cpu/translation';
import type { TranslationCache } from '../cpu/translation-cache';
import { PAGE_SHIFT } from '../memory/layout';
import { array, flag, integer, loadState, record, saveState, u16, u32, where } from '../state/fields';
import type { StateRecord } from '../state/stateful';
import { Atc, MODIFIED, NOT_FOUND, WRITE_PROTECTED } from './atc';
import {
  heedsDirection,
  isConsistent,
  isTransparent,
  MMUSR_BUS_ERROR,
  MMUSR_IMPLEMENTED,
  MMUSR_INVALID,
  MMUSR_MODIFIED,
  MMUSR_SUPERVISOR_ONLY,
  MMUSR_TRANSPARENT,
  MMUSR_WRITE_PROTECTED,
  pageShiftOf,
  ROOT_UPPER_IMPLEMENTED,
  type RootPointer,
  TC_ENABLE,
  TC_IMPLEMENTED,
  TC_SUPERVISOR_ROOT,
  TT_CACHE_INHIBIT,
  TT_ENABLE,
  TT_IMPLEMENTED,
} from './control-registers';
import {
  DESCRIPTOR_TYPE,
  type DescriptorMemory,
  DescriptorType,
  History,
  TableSearch,
  WHOLE_SEARCH,
} from './table-search';

const ATC_ENTRIES = 22;
const SPACES = 8;

const rootPointer = record({ upper: u32(), lower: u32() });

const atcEntry = record({
  valid: flag(),
  functionCode: integer(0, SPACES - 1),
  logicalAddress: u32(),
  physicalAddress: u32(),
  busError: flag(),
  cacheInhibit: flag(),
  writeProtect: flag(),
  modified: flag(),
  recentlyUsed: flag(),
});

const FIELDS = {
  tc: where(u32(), (tc) => (tc & TC_ENABLE) === 0 || isConsistent(tc), 'must account for 32 bits'),
  crp: rootPointer,
  srp: rootPointer,
  tt: array(2, u32()),
  mmusr: u16(),
  atc: array(ATC_ENTRIES, atcEntry),
};

/** The 68030's memory management unit (MC68030 User's Manual, section 9). */
export class PagedMmu implements Mmu {
  readonly atc: Atc;
  readonly search: TableSearch;
  readonly crp: RootPointer = { upper: 0, lower: 0 };
  readonly srp: RootPointer = { upper: 0, lower: 0 };
  readonly tt = new Int32Array(2);
  tc = 0;
  mmusr = 0;
  pageShift = PAGE_SHIFT;

  private readonly fields: typeof FIELDS;

  constructor(
    memory: DescriptorMemory,
    private readonly translations: TranslationCache,
    atcEntries: number = ATC_ENTRIES,
  ) {
    this.atc = new Atc(atcEntries);
    this.fields = { ...FIELDS, atc: array(atcEntries, atcEntry) };
    this.search = new TableSearch(memory);
  }

  translate(address: number, space: number, access: Access): number {
    const pageMask = -1 << this.pageShift;
    const transparent = this.transparency(address, space, access);
    const untranslated = (address & pageMask) | ((transparent & TT_CACHE_INHIBIT) !== 0 ? CACHE_INHIBITED : 0);
    if ((this.tc & TC_ENABLE) === 0) return untranslated;
    const write = access !== Access.Read;
    const once = write && this.dependsOnDirection(address, space) ? ONCE_ONLY : 0;
    if (transparent !== 0) return untranslated | once;

    const { atc } = this;
    let slot = atc.find(address, space, pageMask);
    if (slot === NOT_FOUND) slot = this.loadEntry(slot, address, space, write);
    else if (write && (atc.peek(slot) & (FAULT | WRITE_PROTECTED | MODIFIED)) === 0)
      this.markModified(slot, address, space);
    const entry = atc.use(slot);
    return write && (entry & WRITE_PROTECTED) !== 0 ? FAULT : (entry & ~(WRITE_PROTECTED | MODIFIED)) | once;
  }

  rootFor(space: number): RootPointer {
    return (space & SUPERVISOR_SPACE) !== 0 && (this.tc & TC_SUPERVISOR_ROOT) !== 0 ? this.srp : this.crp;
  }

  /** Gives false, with translation disabled, if the fields do not add up. */
  setTranslationControl(value: number): boolean {
    const valid = (value & TC_ENABLE) === 0 || isConsistent(value);
    this.tc = value & TC_IMPLEMENTED & (valid ? -1 : ~TC_ENABLE);
    this.pageShift = (this.tc & TC_ENABLE) !== 0 ? pageShiftOf(this.tc) : PAGE_SHIFT;
    return valid;
  }

  /** Gives false for an invalid descriptor, which is loaded all the same. */
  setRoot(root: RootPointer, upper: number, lower: number): boolean {
    root.upper = upper & ROOT_UPPER_IMPLEMENTED;
    root.lower = lower | 0;
    return (upper & DESCRIPTOR_TYPE) !== DescriptorType.Invalid;
  }

  setTransparent(index: number, value: number): void {
    this.tt[index] = value & TT_IMPLEMENTED;
  }

  setStatus(value: number): void {
    this.mmusr = value & MMUSR_IMPLEMENTED;
  }

  /** After a register has changed. The ATC may stay, but no more than the ATC may. */
  reconfigure(flushAtc: boolean): void {
    if (flushAtc) this.atc.flush(0, 0, 0, 0);
    this.translations.flush();
  }

  flushSpaces(space: number, spaceMask: number): void {
    this.atc.flush(space, spaceMask, 0, 0);
    this.translations.flushSpaces(space, spaceMask);
  }

  flushPage(space: number, spaceMask: number, address: number): void {
    const pageShift = pageShiftOf(this.tc);
    this.atc.flush(space, spaceMask, address, -1 << pageShift);
    for (let each = 0; each < SPACES; each++) {
      if (((each ^ space) & spaceMask) === 0) this.translations.flushPage(each, address, pageShift);
    }
  }

  /** PLOAD. */
  preload(address: number, space: number, write: boolean): void {
    const pageShift = pageShiftOf(this.tc);
    this.translations.flushPage(space, address, pageShift);
    this.atc.use(this.loadEntry(this.atc.find(address, space, -1 << pageShift), address, space, write));
  }

  /** PTEST at level 0. */
  testAtc(address: number, space: number, write: boolean): void {
    if (this.transparency(address, space, write ? Access.Write : Access.Read) !== 0) {
      this.mmusr = MMUSR_TRANSPARENT;
      return;
    }
    const slot = this.atc.find(address, space, -1 << pageShiftOf(this.tc));
    if (slot === NOT_FOUND) {
      this.mmusr = MMUSR_INVALID;
      return;
    }
    const entry = this.atc.peek(slot);
    this.mmusr =
      ((entry & FAULT) !== 0 ? MMUSR_BUS_ERROR | MMUSR_INVALID : 0) |
      ((entry & WRITE_PROTECTED) !== 0 ? MMUSR_WRITE_PROTECTED : 0) |
      ((entry & MODIFIED) !== 0 ? MMUSR_MODIFIED : 0);
  }

  /** PTEST at levels 1 to 7. Gives the address of the last descriptor fetched. */
  testTables(address: number, space: number, levels: number): number {
    const { search } = this;
    search.run(this.tc, this.rootFor(space), address, space, History.None, levels);
    this.mmusr = search.status | search.levels;
    return search.descriptorAddress;
  }

  /** A reset only disables translation: the ATC keeps its entries. */
  reset(): void {
    this.setTranslationControl(this.tc & ~TC_ENABLE);
    for (const index of this.tt.keys()) this.tt[index] &= ~TT_ENABLE;
    this.reconfigure(false);
  }

  save(): StateRecord {
    const { tc, crp, srp, mmusr } = this;
    return saveState(this.fields, { tc, crp, srp, tt: Array.from(this.tt), mmusr, atc: this.atc.entries() });
  }

  load(saved: StateRecord): void {
    const { tc, crp, srp, tt, mmusr, atc } = loadState(this.fields, saved, 'mmu');
    this.setTranslationControl(tc);
    this.setRoot(this.crp, crp.upper, crp.lower);
    this.setRoot(this.srp, srp.upper, srp.lower);
    tt.forEach((value, index) => this.setTransparent(index, value));
    this.setStatus(mmusr);
    this.atc.restore(atc);
    this.reconfigure(false);
  }

  /** The transparent registers that claim an access, ORed together. */
  private transparency(address: number, space: number, access: Access): number {
    const { tt } = this;
    return (
      (isTransparent(tt[0], address, space, access) ? tt[0] : 0) |
      (isTransparent(tt[1], address, space, access) ? tt[1] : 0)
    );
  }

  /** The first write through an entry that a read loaded searches again. Reads follow what that search finds. */
  private markModified(slot: number, address: number, space: number): void {
    const before = this.atc.peek(slot);
    this.loadEntry(slot, address, space, true);
    if ((this.atc.peek(slot) & ~MODIFIED) !== before) this.translations.flushPage(space, address, this.pageShift);
  }

  /** The translation cache lets a write's translation serve every kind of access, but a transparent register may not. */
  private dependsOnDirection(address: number, space: number): boolean {
    if (!heedsDirection(this.tt[0]) && !heedsDirection(this.tt[1])) return false;
    const locked = this.transparency(address, space, Access.Locked);
    return (
      locked !== (this.transparency(address, space, Access.Read) | this.transparency(address, space, Access.Write))
    );
  }

  private loadEntry(slot: number, address: number, space: number, write: boolean): number {
    const { search } = this;
    search.run(
      this.tc,
      this.rootFor(space),
      address,
      space,
      write ? History.UsedAndModified : History.Used,
      WHOLE_SEARCH,
    );
    const { status } = search;
    const entry =
      search.physical |
      ((status & (MMUSR_INVALID | MMUSR_SUPERVISOR_ONLY)) !== 0 ? FAULT : 0) |
      (search.cacheInhibited ? CACHE_INHIBITED : 0) |
      ((status & MMUSR_WRITE_PROTECTED) !== 0 ? WRITE_PROTECTED : 0) |
      ((status & MMUSR_MODIFIED) !== 0 ? MODIFIED : 0);
    return this.atc.store(slot, address & (-1 << pageShiftOf(this.tc)), space, entry);
  }
}
