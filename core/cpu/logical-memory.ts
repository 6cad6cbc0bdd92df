import { PAGE_SHIFT } from '../memory/layout';
import { Direct, ON_THE_BUS } from '../memory/memory-map';
import type { PhysicalMemory } from '../memory/physical-memory';
import type { Size } from '../memory/ram';
import { lowBytes } from '../memory/sizes';
import { BUS_ERROR } from '../memory/system-bus';
import { signExtend } from './bits';
import { abandon, BusFault, FaultKind } from './bus-fault';
import { type Journal, KEPT_VALUES } from './journal';
import type { Probe } from './probe';
import { Space, SUPERVISOR_SPACE } from './registers';
import { Access, FAULT, type Mmu, ONCE_ONLY } from './translation';
import {
  EMPTY_TABLE,
  entryOf,
  isDirect,
  loadDirect,
  storeDirect,
  tableFor,
  type TranslationCache,
} from './translation-cache';

/** What `translate` gives for an access that faults. */
export const UNTRANSLATED = -1;

/** Memory as instructions see it: through the MMU, with every access in the journal. Values are sign-extended. */
export class LogicalMemory {
  readonly fault = new BusFault();
  probe: Probe | undefined = undefined;
  dataSpace = Space.SupervisorData;
  programSpace = Space.SupervisorProgram;

  private readTable = EMPTY_TABLE;
  private writeTable = EMPTY_TABLE;
  private readonly longs: Int32Array;
  private readonly view: DataView;

  constructor(
    readonly physical: PhysicalMemory,
    readonly translations: TranslationCache,
    protected readonly mmu: Mmu,
    private readonly journal: Journal,
  ) {
    this.longs = new Int32Array(physical.map.arena.memory.buffer);
    this.view = new DataView(physical.map.arena.memory.buffer);
  }

  /** Follows the privilege level. A replay gets no tables, since only the slow path consults the journal. */
  select(supervisor: boolean): void {
    const level = supervisor ? SUPERVISOR_SPACE : 0;
    this.dataSpace = level | Space.UserData;
    this.programSpace = level | Space.UserProgram;
    this.readTable = this.journal.replaying ? EMPTY_TABLE : tableFor(this.dataSpace, false);
    this.writeTable = this.journal.replaying ? EMPTY_TABLE : tableFor(this.dataSpace, true);
  }

  /** Also when what the probe looks at has changed. */
  attach(probe: Probe | undefined): void {
    if (probe === undefined && this.probe === undefined) return;
    this.probe = this.physical.probe = probe;
    this.translations.watch((address) => probe?.watchesData(address) ?? false);
  }

  read(address: number, size: Size): number {
    const entry = this.longs[this.readTable + entryOf(address)];
    return isDirect(entry, address, size)
      ? this.readDirect(entry, address, size)
      : this.readSlowly(this.dataSpace, Access.Read, address, size);
  }

  write(address: number, size: Size, value: number): void {
    const entry = this.longs[this.writeTable + entryOf(address)];
    if (isDirect(entry, address, size)) this.writeDirect(entry, address, size, value);
    else this.writeSlowly(this.dataSpace, Access.Write, address, size, value);
  }

  readIn(space: number, access: Access, address: number, size: Size): number {
    const entry = this.entryIn(space, access, address);
    return isDirect(entry, address, size)
      ? this.readDirect(entry, address, size)
      : this.readSlowly(space, access, address, size);
  }

  writeIn(space: number, access: Access, address: number, size: Size, value: number): void {
    const entry = this.entryIn(space, access, address);
    if (isDirect(entry, address, size)) this.writeDirect(entry, address, size, value);
    else this.writeSlowly(space, access, address, size, value);
  }

  /** Reads a frame's longs from `first` on, outside the journal. Gives false, having read none, unless that is plain. */
  readFrame(top: number, frame: Int32Array, first: number, longs: number): boolean {
    const entry = this.longs[this.readTable + entryOf(top)];
    if (!isDirect(entry, top, longs * 4)) return false;
    for (let index = first; index < longs; index++)
      frame[index] = this.view.getInt32((entry - top - index * 4) | 0, true);
    return true;
  }

  /** Likewise, but writes all of it, as the supervisor. */
  writeFrame(top: number, frame: Int32Array, longs: number): boolean {
    const entry = this.entryIn(Space.SupervisorData, Access.Write, top);
    if (!isDirect(entry, top, longs * 4)) return false;
    for (let index = 0; index < longs; index++) this.view.setInt32((entry - top - index * 4) | 0, frame[index], true);
    return true;
  }

  readProgram(address: number, size: Size): number {
    return this.readIn(this.programSpace, Access.Read, address, size);
  }

  /** Gives the physical address of a byte, or faults as an access to it would. */
  demand(address: number, space: number, access: Access): number {
    const physical = this.translate(address, space, access);
    if (physical === UNTRANSLATED) abandon(this.dataFault(space, access, access !== Access.Read, address, 1, 0));
    return physical;
  }

  /** An instruction word, unsigned. */
  fetch(address: number): number {
    const physical = this.translate(address, this.programSpace, Access.Read);
    const word = physical === UNTRANSLATED ? BUS_ERROR : this.physical.read(physical, 2);
    if (word === BUS_ERROR) abandon(this.fetchFault(FaultKind.Fetch, address));
    return word;
  }

  /** Translates as a fetch does. Gives the code's offset in the arena, or `ON_THE_BUS` if it cannot be kept. */
  locateCode(address: number): number {
    const { translations, programSpace } = this;
    const table = tableFor(programSpace, false);
    if (!translations.has(table, address)) {
      this.translate(address, programSpace, Access.Read);
      if (!translations.has(table, address)) return ON_THE_BUS;
    }
    if (this.probe?.inspectsCode(address)) return ON_THE_BUS;
    return this.physical.map.offsetOf(translations.physical(table, address), Direct.Run);
  }

  fetchFault(kind: FaultKind, address: number): BusFault {
    const fault = this.dataFault(this.programSpace, Access.Read, false, address, 2, 0);
    fault.kind = kind;
    return fault;
  }

  /** An unsigned physical address, or `UNTRANSLATED`. */
  translate(address: number, space: number, access: Access): number {
    const { translations, mmu, fault } = this;
    fault.inMmu = false;
    const table = tableFor(space, access !== Access.Read);
    if (translations.has(table, address)) return translations.physical(table, address) >>> 0;
    // Nothing on our boards answers in CPU space but the interrupt controller and the FPU, and they take other ways.
    const translation = space === Space.Cpu ? FAULT : mmu.translate(address, space, access);
    this.probe?.translated(address, space, access, translation);
    fault.inMmu = (translation & FAULT) !== 0 && space !== Space.Cpu;
    if ((translation & FAULT) !== 0) return UNTRANSLATED;
    const pageMask = -1 << mmu.pageShift;
    const physical = (translation & pageMask) | (address & ~pageMask);
    const lasting = table !== EMPTY_TABLE && mmu.pageShift >= PAGE_SHIFT && (translation & ONCE_ONLY) === 0;
    if (lasting) translations.fill(table, address, physical);
    return physical >>> 0;
  }

  private entryIn(space: number, access: Access, address: number): number {
    return this.journal.replaying ? 0 : this.longs[tableFor(space, access !== Access.Read) + entryOf(address)];
  }

  private readDirect(entry: number, address: number, size: Size): number {
    const value = loadDirect(this.view, entry, address, size);
    this.journal.noteAccess(value);
    return value;
  }

  private writeDirect(entry: number, address: number, size: Size, value: number): void {
    storeDirect(this.view, entry, address, size, value);
    this.journal.noteAccess(0);
  }

  private readSlowly(space: number, access: Access, address: number, size: Size): number {
    const first = this.bytesInPage(address, size);
    if (first === size) return signExtend(this.readPiece(space, access, address, size, size), size);
    const rest = size - first;
    this.translateBoth(space, access, false, address, size, first, 0);
    const high = this.readPiece(space, access, address, first, size);
    const low = this.readPiece(space, access, (address + first) | 0, rest, rest);
    return signExtend((high << (rest * 8)) | lowBytes(low, rest), size);
  }

  private writeSlowly(space: number, access: Access, address: number, size: Size, value: number): void {
    const first = this.bytesInPage(address, size);
    const rest = size - first;
    if (rest > 0) this.translateBoth(space, access, true, address, size, first, value);
    this.writePiece(space, access, address, first, size, value);
    if (rest > 0) this.writePiece(space, access, (address + first) | 0, rest, rest, value);
  }

  private bytesInPage(address: number, size: Size): number {
    const pageBytes = 1 << Math.min(this.mmu.pageShift, PAGE_SHIFT);
    return Math.min(size, pageBytes - (address & (pageBytes - 1)));
  }

  /** An operand that straddles two pages is not touched until both are known to be there. */
  private translateBoth(
    space: number,
    access: Access,
    writing: boolean,
    address: number,
    size: Size,
    first: number,
    value: number,
  ): void {
    const { accesses, completed, handled } = this.journal;
    if (accesses < completed || accesses === handled) return;
    if (this.translate(address, space, access) === UNTRANSLATED) {
      abandon(this.dataFault(space, access, writing, address, size, value));
    }
    const next = (address + first) | 0;
    if (accesses + 1 === handled || this.translate(next, space, access) !== UNTRANSLATED) return;
    const fault = this.dataFault(space, access, writing, next, size - first, value);
    fault.ordinal++;
    fault.skipped = first;
    abandon(fault);
  }

  /** Reads `bytes` of an operand of which `remaining` are still to come. */
  private readPiece(space: number, access: Access, address: number, bytes: number, remaining: number): number {
    const { journal } = this;
    const ordinal = journal.accesses;
    let value: number;
    if (ordinal < journal.completed && ordinal < KEPT_VALUES) value = journal.values[ordinal];
    else if (ordinal === journal.handled) value = this.takeSupplied(remaining - bytes);
    else {
      value = this.load(space, access, address, bytes);
      if (value === BUS_ERROR) abandon(this.dataFault(space, access, false, address, remaining, 0));
      this.probe?.accessed(address, bytes, false);
    }
    // Kept as the fast path keeps it: the frame must not show which path ran.
    journal.noteAccess(signExtend(value, bytes as Size));
    return value;
  }

  private writePiece(
    space: number,
    access: Access,
    address: number,
    bytes: number,
    remaining: number,
    data: number,
  ): void {
    const { journal } = this;
    if (journal.accesses === journal.handled) this.takeSupplied(remaining - bytes);
    else if (journal.accesses >= journal.completed) {
      if (!this.store(space, access, address, bytes, data >> ((remaining - bytes) * 8))) {
        abandon(this.dataFault(space, access, true, address, remaining, data));
      }
      this.probe?.accessed(address, bytes, true);
    }
    journal.noteAccess(0);
  }

  /** One to four bytes inside one page, unsigned; or `BUS_ERROR`. Accurate timing puts its caches here. */
  protected load(space: number, access: Access, address: number, bytes: number): number {
    const physical = this.translate(address, space, access);
    return physical === UNTRANSLATED ? BUS_ERROR : this.readPhysical(physical, bytes);
  }

  /** Gives false for a fault. */
  protected store(space: number, access: Access, address: number, bytes: number, value: number): boolean {
    const physical = this.translate(address, space, access);
    if (physical === UNTRANSLATED || !this.writePhysical(physical, bytes, value)) return false;
    if (this.physical.map.offsetOf(physical, Direct.Write) !== ON_THE_BUS)
      this.translations.refresh(tableFor(space, true), address);
    return true;
  }

  /** A handler that makes an access makes all that remained of it, so the piece after this one is handled too. */
  private takeSupplied(laterBytes: number): number {
    if (laterBytes > 0) this.journal.handled++;
    return this.journal.supplied >> (laterBytes * 8);
  }

  protected readPhysical(address: number, bytes: number): number {
    if (bytes !== 3) return this.physical.read(address, bytes as Size);
    const first = address & 1 ? 1 : 2;
    const high = this.physical.read(address, first);
    const low = high === BUS_ERROR ? high : this.physical.read(address + first, (3 - first) as Size);
    return low === BUS_ERROR ? low : (high << ((3 - first) * 8)) | low;
  }

  protected writePhysical(address: number, bytes: number, value: number): boolean {
    if (bytes !== 3) return this.physical.write(address, bytes as Size, value);
    const first = address & 1 ? 1 : 2;
    return (
      this.physical.write(address, first, value >> ((3 - first) * 8)) &&
      this.physical.write(address + first, (3 - first) as Size, value)
    );
  }

  private dataFault(
    space: number,
    access: Access,
    writing: boolean,
    address: number,
    bytes: number,
    data: number,
  ): BusFault {
    const { fault } = this;
    fault.kind = FaultKind.Data;
    fault.space = space;
    fault.access = access;
    fault.writing = writing;
    fault.address = address;
    fault.bytes = bytes;
    fault.skipped = 0;
    fault.data = data;
    fault.ordinal = this.journal.accesses;
    return fault;
  }
}
