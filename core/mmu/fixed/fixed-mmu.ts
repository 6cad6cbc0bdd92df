import { Slot, Space, SUPERVISOR_SPACE } from '../../cpu/registers';
import { Access, CACHE_INHIBITED, FAULT, type Mmu } from '../../cpu/translation';
import type { TranslationCache } from '../../cpu/translation-cache';
import { PAGE_SHIFT, REGISTERS } from '../../memory/layout';
import type { PhysicalMemory } from '../../memory/physical-memory';
import { loadState, saveState } from '../../state/fields';
import type { StateRecord } from '../../state/stateful';
import { SET_ATC, SetAtc, TAG_SUPERVISOR, TAG_VALID } from './atc';
import { FixedSearch } from './search';
import { MODIFIED, NOT_CACHED, Refusal, RESIDENT, SUPERVISOR_ONLY, TRANSPARENT, WRITE_PROTECTED } from './status';

export const TC_ENABLE = 1 << 15;
const TC_LARGE_PAGES = 1 << 14;

export const TT_ENABLE = 1 << 15;
export const TT_EITHER_LEVEL = 1 << 14;
export const TT_SUPERVISOR = 1 << 13;

const FIELDS = { instructionAtc: SET_ATC, dataAtc: SET_ATC };

/** The MMU of the 68040 and 68060. Its registers are the processor's, which MOVEC reaches. */
export class FixedMmu implements Mmu {
  /** Why `translate` last gave a fault. */
  refusal = Refusal.None;

  readonly instructionAtc = new SetAtc();
  readonly dataAtc = new SetAtc();

  private readonly search: FixedSearch;
  private readonly slots: Int32Array;

  constructor(
    memory: PhysicalMemory,
    private readonly translations: TranslationCache,
  ) {
    this.search = new FixedSearch(memory);
    this.slots = new Int32Array(memory.map.arena.memory.buffer, REGISTERS, Slot.Count);
  }

  get pageShift(): number {
    return PAGE_SHIFT + +((this.slots[Slot.Tc] & TC_LARGE_PAGES) !== 0);
  }

  translate(address: number, space: number, access: Access): number {
    const { pageShift } = this;
    const page = address & (-1 << pageShift);
    const write = access !== Access.Read;
    // MOVES to the other function codes makes an "alternate" access, which is not translated.
    if (!isData(space) && !isProgram(space)) return page;
    const transparent = this.transparentRegister(address, space);
    if (write && (transparent & WRITE_PROTECTED) !== 0)
      return this.refuse(Refusal.Transparent | Refusal.WriteProtected);
    if (transparent !== 0 || (this.slots[Slot.Tc] & TC_ENABLE) === 0) return page | cachingOf(transparent);

    const supervisor = (space & SUPERVISOR_SPACE) !== 0;
    const forbidden = supervisor ? 0 : SUPERVISOR_ONLY;
    let entry = this.atcFor(space).find(this.tagOf(address, space), pageShift);
    // The first write through an entry that a read loaded must still set M in the tables.
    if (entry === 0 || (write && (entry & (forbidden | WRITE_PROTECTED | MODIFIED)) === 0)) {
      const stale = entry;
      entry = this.loadEntry(address, space, write);
      if (stale !== 0 && (entry & ~MODIFIED) !== stale) this.forgetPage(address, space);
    }
    if ((entry & RESIDENT) === 0) return this.refuse(this.search.refusal);
    if ((entry & forbidden) !== 0) return this.refuse(Refusal.SupervisorOnly);
    if (write && (entry & WRITE_PROTECTED) !== 0) return this.refuse(Refusal.WriteProtected);
    return (entry & (-1 << pageShift)) | cachingOf(entry);
  }

  /** PFLUSH and PFLUSHN: in both ATCs, at one privilege level. */
  flushPage(address: number, space: number, spareGlobal: boolean): void {
    for (const atc of [this.instructionAtc, this.dataAtc])
      atc.flushPage(this.tagOf(address, space), this.pageShift, spareGlobal);
    this.forgetPage(address, space);
  }

  /** PFLUSHA and PFLUSHAN. */
  flush(spareGlobal: boolean): void {
    this.instructionAtc.flush(spareGlobal);
    this.dataAtc.flush(spareGlobal);
    this.translations.flush();
  }

  /** PTEST: searches the tables as an access would, and loads the ATC anew. Gives MMUSR. */
  test(address: number, space: number, write: boolean): number {
    if (this.transparentRegister(address, space) !== 0) return TRANSPARENT | RESIDENT;
    this.forgetPage(address, space);
    return this.loadEntry(address, space, write);
  }

  /** A reset clears the enable bits, with the processor's other control registers. The ATCs keep their entries. */
  reset(): void {
    this.translations.flush();
  }

  save(): StateRecord {
    return saveState(FIELDS, { instructionAtc: this.instructionAtc.state, dataAtc: this.dataAtc.state });
  }

  load(saved: StateRecord): void {
    const { instructionAtc, dataAtc } = loadState(FIELDS, saved, 'mmu');
    this.instructionAtc.state = instructionAtc;
    this.dataAtc.state = dataAtc;
    this.translations.flush();
  }

  private refuse(refusal: Refusal): number {
    this.refusal = refusal;
    return FAULT;
  }

  private atcFor(space: number): SetAtc {
    return isProgram(space) ? this.instructionAtc : this.dataAtc;
  }

  private tagOf(address: number, space: number): number {
    return (address & (-1 << this.pageShift)) | ((space & SUPERVISOR_SPACE) !== 0 ? TAG_SUPERVISOR : 0) | TAG_VALID;
  }

  private forgetPage(address: number, space: number): void {
    const level = space & SUPERVISOR_SPACE;
    this.translations.flushPage(level | Space.UserData, address, this.pageShift);
    this.translations.flushPage(level | Space.UserProgram, address, this.pageShift);
  }

  /** Only a page that is there gets an entry. */
  private loadEntry(address: number, space: number, write: boolean): number {
    const { pageShift, slots } = this;
    const supervisor = (space & SUPERVISOR_SPACE) !== 0;
    const entry = this.search.run(slots[supervisor ? Slot.Srp : Slot.Urp], address, pageShift, supervisor, write);
    const tag = this.tagOf(address, space);
    if ((entry & RESIDENT) !== 0) this.atcFor(space).store(tag, pageShift, entry);
    else this.atcFor(space).flushPage(tag, pageShift, false);
    return entry;
  }

  /** The first that claims an access, or 0. */
  transparentRegister(address: number, space: number): number {
    const first = isProgram(space) ? Slot.Itt0 : Slot.Dtt0;
    for (let slot = first; slot < first + 2; slot++) {
      const tt = this.slots[slot];
      const levelFits =
        (tt & TT_EITHER_LEVEL) !== 0 || ((tt & TT_SUPERVISOR) !== 0) === ((space & SUPERVISOR_SPACE) !== 0);
      if ((tt & TT_ENABLE) !== 0 && levelFits && ((address ^ tt) & ~(tt << 8)) >>> 24 === 0) return tt;
    }
    return 0;
  }
}

function isData(space: number): boolean {
  return (space & ~SUPERVISOR_SPACE) === Space.UserData;
}

function isProgram(space: number): boolean {
  return (space & ~SUPERVISOR_SPACE) === Space.UserProgram;
}

function cachingOf(attributes: number): number {
  return (attributes & NOT_CACHED) !== 0 ? CACHE_INHIBITED : 0;
}
