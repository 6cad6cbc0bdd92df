import { BUS_ERROR } from '../../memory/system-bus';
import type { DescriptorMemory } from '../table-search';
import { MODIFIED, Refusal, RESIDENT, SEARCH_BUS_ERROR, SUPERVISOR_ONLY, USED, WRITE_PROTECTED } from './status';

const TABLE_RESIDENT = 0b10;
const PAGE_TYPE = 0b11;
const INDIRECT = 0b10;
/** G, U1, U0, S, CM, M and W. */
const PAGE_ATTRIBUTES = 0x7f4;

const ROOT_SHIFT = 25;
const POINTER_SHIFT = 18;
const TABLE_ENTRIES = 128;

/** The three-level table search of the 68040 and 68060 (MC68060 User's Manual, 4.2). */
export class FixedSearch {
  /** Why the last search found no page. */
  refusal = Refusal.None;

  private protection = 0;

  constructor(private readonly memory: DescriptorMemory) {}

  /** Gives what MMUSR would hold. */
  run(root: number, address: number, pageShift: number, supervisor: boolean, write: boolean): number {
    this.refusal = Refusal.None;
    this.protection = 0;
    const pointers = this.table(root + (address >>> ROOT_SHIFT) * 4, Refusal.Root) & -(TABLE_ENTRIES * 4);
    if (this.failed) return this.failure;
    const pages = this.table(pointers + ((address >>> POINTER_SHIFT) % TABLE_ENTRIES) * 4, Refusal.Pointer);
    if (this.failed) return this.failure;

    const pagesInTable = 1 << (POINTER_SHIFT - pageShift);
    let place = (pages & -(pagesInTable * 4)) + ((address >>> pageShift) % pagesInTable) * 4;
    let page = this.read(place);
    if ((page & PAGE_TYPE) === INDIRECT) page = this.read((place = page & ~PAGE_TYPE));
    if ((page & RESIDENT) === 0)
      this.refusal ||= (page & PAGE_TYPE) === INDIRECT ? Refusal.DoubleIndirect : Refusal.Page;
    if (this.failed) return this.failure;

    const forbidden =
      ((page | this.protection) & WRITE_PROTECTED) !== 0 || (!supervisor && (page & SUPERVISOR_ONLY) !== 0);
    page = this.mark(place, page, USED | (write && !forbidden ? MODIFIED : 0));
    return this.failed ? this.failure : (page & ((-1 << pageShift) | PAGE_ATTRIBUTES)) | this.protection | RESIDENT;
  }

  private get failed(): boolean {
    return this.refusal !== Refusal.None;
  }

  private get failure(): number {
    return this.refusal === Refusal.SearchBusError ? SEARCH_BUS_ERROR : 0;
  }

  private table(place: number, ifInvalid: Refusal): number {
    const descriptor = this.read(place);
    if ((descriptor & TABLE_RESIDENT) === 0) this.refusal ||= ifInvalid;
    if (this.failed) return 0;
    this.protection |= descriptor & WRITE_PROTECTED;
    return this.mark(place, descriptor, USED);
  }

  private read(place: number): number {
    const descriptor = this.memory.read(place, 4);
    if (descriptor !== BUS_ERROR) return descriptor | 0;
    this.refusal = Refusal.SearchBusError;
    return 0;
  }

  private mark(place: number, descriptor: number, bits: number): number {
    if ((descriptor & bits) !== bits && !this.memory.write(place, 4, descriptor | bits))
      this.refusal = Refusal.SearchBusError;
    return descriptor | bits;
  }
}
