import { abandon, FaultKind } from '../cpu/bus-fault';
import { LogicalMemory, UNTRANSLATED } from '../cpu/logical-memory';
import { Slot, Space } from '../cpu/registers';
import { Access, CACHE_INHIBITED, FAULT } from '../cpu/translation';
import { REGISTERS } from '../memory/layout';
import { PhysicalMemory } from '../memory/physical-memory';
import type { Size } from '../memory/ram';
import { lowBytes } from '../memory/sizes';
import { BUS_ERROR } from '../memory/system-bus';
import type { BusController } from './bus-controller';
import { BURST_ENABLE, type Cache, DATA_CACHE_SHIFT, ENABLE, FREEZE, WRITE_ALLOCATE } from './cache';
import { Pipe } from './pipe';
import type { Port } from './ports';

export interface Caches {
  readonly instructionCache: Cache;
  /** The 68020 has none. Nor has it a pin by which its one cache could be inhibited. */
  readonly dataCache?: Cache;
}

/** The bits of an address that pick a long of its line. */
const LONG_IN_LINE = 0b1100;

/**
 * Logical memory behind the on-chip caches (MC68030 User's Manual, section 6). A hit asks nothing of the MMU. Every
 * other access goes to the ATC, since the large translation cache stays empty, and then over the bus.
 */
export class CachedMemory extends LogicalMemory {
  readonly pipe = new Pipe(this);

  private readonly slots: Int32Array;
  private readonly instructionCache: Cache;
  private readonly dataCache: Cache | undefined;
  /** The CIOUT pin, for the last translation. */
  private inhibited = false;

  constructor(
    parts: ConstructorParameters<typeof LogicalMemory>,
    private readonly bus: BusController,
    caches: Caches,
  ) {
    super(...parts);
    this.slots = new Int32Array(this.physical.map.arena.memory.buffer, REGISTERS, Slot.Count);
    this.instructionCache = caches.instructionCache;
    this.dataCache = caches.dataCache;
  }

  override translate(address: number, space: number, access: Access): number {
    const translation = space === Space.Cpu ? FAULT : this.mmu.translate(address, space, access);
    this.probe?.translated(address, space, access, translation);
    if ((translation & FAULT) !== 0) return UNTRANSLATED;
    this.inhibited = (translation & CACHE_INHIBITED) !== 0;
    const offsetMask = (1 << this.mmu.pageShift) - 1;
    return ((translation & ~offsetMask) | (address & offsetMask)) >>> 0;
  }

  override fetch(address: number): number {
    const word = this.pipe.word(address);
    if (word === BUS_ERROR) abandon(this.fetchFault(FaultKind.Fetch, address));
    return word;
  }

  fetchLong(address: number, slot: number): number {
    const { bus } = this;
    bus.log = bus.fetches;
    const long = this.readLong(this.instructionCache, this.slots[Slot.Cacr], this.programSpace, address, 4);
    bus.fetches.close(false, slot);
    bus.log = bus.operands;
    return long;
  }

  protected override load(space: number, access: Access, address: number, bytes: number): number {
    const { bus, dataCache } = this;
    const control = this.slots[Slot.Cacr] >> DATA_CACHE_SHIFT;
    bus.locked = access === Access.Locked;
    let value: number;
    if (dataCache && (control & ENABLE) !== 0) value = this.readCached(dataCache, control, space, address, bytes);
    else {
      const physical = this.translate(address, space, access);
      value = physical === UNTRANSLATED ? BUS_ERROR : this.readBus('read', space, physical, bytes);
    }
    if (space === Space.Cpu) bus.run('read', space, address >>> 0, bytes, BUS_ERROR, bus.ports.timeout);
    bus.locked = false;
    bus.operands.close(false);
    return value;
  }

  protected override store(space: number, access: Access, address: number, bytes: number, value: number): boolean {
    const { bus, dataCache } = this;
    const physical = this.translate(address, space, access);
    const control = this.slots[Slot.Cacr] >> DATA_CACHE_SHIFT;
    if (dataCache && (control & ENABLE) !== 0) {
      const first = bytesInLong(address, bytes);
      const rest = bytes - first;
      this.writeLong(dataCache, control, space, address, physical, first, value >> (8 * rest));
      if (rest > 0) this.writeLong(dataCache, control, space, (address + first) | 0, physical, rest, value);
    }
    const written = physical !== UNTRANSLATED && this.writePhysical(physical, bytes, value);
    if (physical !== UNTRANSLATED) {
      bus.locked = access === Access.Locked;
      bus.run('write', space, physical, bytes, written ? lowBytes(value, bytes) : BUS_ERROR, bus.portAt(physical));
      bus.locked = false;
    } else if (space === Space.Cpu) bus.run('write', space, address >>> 0, bytes, BUS_ERROR, bus.ports.timeout);
    bus.operands.close(true);
    return written;
  }

  /** A misaligned operand lies in two entries, each of which hits or misses by itself. */
  private readCached(cache: Cache, control: number, space: number, address: number, bytes: number): number {
    const first = bytesInLong(address, bytes);
    if (first === bytes) return this.readLong(cache, control, space, address, bytes);
    const rest = bytes - first;
    const leavesLine = (address & LONG_IN_LINE) === LONG_IN_LINE;
    const high = this.readLong(cache, leavesLine ? control & ~BURST_ENABLE : control, space, address, first, rest);
    if (high === BUS_ERROR) return high;
    const low = this.readLong(cache, control, space, (address + first) | 0, rest);
    return low === BUS_ERROR ? low : ((high << (8 * rest)) | low) >>> 0;
  }

  /** Bytes of one long, with `later` ones to come from the next. A locked read misses, and updates the entry. */
  private readLong(
    cache: Cache,
    control: number,
    space: number,
    address: number,
    bytes: number,
    later: number = 0,
  ): number {
    const { bus } = this;
    const enabled = (control & ENABLE) !== 0;
    const held = enabled && cache.holds(address, space);
    if (held && !bus.locked) return bytesOf(cache.longAt(address), address, bytes);

    const physical = this.translate(address, space, bus.locked ? Access.Locked : Access.Read);
    if (physical === UNTRANSLATED) return BUS_ERROR;
    const kind = cache === this.instructionCache ? 'fetch' : 'read';
    const port = bus.portAt(physical);
    const cachable = this.dataCache === undefined || (!this.inhibited && port.cachable === true);
    if (!enabled || !cachable || ((control & FREEZE) !== 0 && !held))
      return this.readBus(kind, space, physical, bytes, later);

    const long = this.readPhysical((physical & ~3) >>> 0, 4);
    bus.runFill(kind, space, physical, bytes, long, port, later);
    if (long === BUS_ERROR) return long;
    const bursts =
      (control & BURST_ENABLE) !== 0 && port.bursts && !bus.locked && !cache.holdsPartOfLine(address, space);
    cache.fill(address, space, physical, long);
    if (bursts) this.burst(cache, space, address, physical, port);
    return bytesOf(long, address, bytes);
  }

  /** The other three longs of the line, wrapping round its end. */
  private burst(cache: Cache, space: number, address: number, physical: number, port: Port): void {
    for (let step = 4; step <= LONG_IN_LINE; step += 4) {
      const offset = (address + step) & LONG_IN_LINE;
      const from = ((physical & ~15) | offset) >>> 0;
      const long = this.physical.read(from, 4);
      if (long === BUS_ERROR) return;
      this.bus.runBurst(space, from, long, port);
      cache.fill((address & ~15) | offset, space, from, long);
    }
  }

  /** The cache's share of a write, for bytes of one long (6.1.2.1). Writes take no notice of CIIN. */
  private writeLong(
    cache: Cache,
    control: number,
    space: number,
    address: number,
    physical: number,
    bytes: number,
    value: number,
  ): void {
    if (cache.holds(address, space)) {
      if (physical === UNTRANSLATED) cache.invalidate(address);
      else cache.update(address, bytes, value);
    } else if (
      (control & (WRITE_ALLOCATE | FREEZE)) === WRITE_ALLOCATE &&
      physical !== UNTRANSLATED &&
      !this.inhibited
    ) {
      if (bytes < 4) cache.invalidate(address);
      else cache.fill(address, space, physical, value);
    }
  }

  private readBus(kind: 'fetch' | 'read', space: number, physical: number, bytes: number, later: number = 0): number {
    const value = this.readPhysical(physical, bytes);
    this.bus.run(kind, space, physical, bytes, value, this.bus.portAt(physical), later);
    return value;
  }
}

/** What the MMU's searches go through: they take bus cycles, and pass the data cache by. */
export class SearchedMemory extends PhysicalMemory {
  constructor(
    private readonly memory: PhysicalMemory,
    private readonly controller: BusController,
  ) {
    super(memory.map, memory.bus);
  }

  override get plainMap(): undefined {
    return undefined;
  }

  override read(address: number, size: Size): number {
    const descriptor = this.memory.read(address, size);
    this.controller.runSearch('search', address >>> 0, descriptor);
    return descriptor;
  }

  override write(address: number, size: Size, value: number): boolean {
    const written = this.memory.write(address, size, value);
    this.controller.runSearch('update', address >>> 0, written ? value >>> 0 : BUS_ERROR);
    return written;
  }
}

function bytesInLong(address: number, bytes: number): number {
  return Math.min(bytes, 4 - (address & 3));
}

function bytesOf(long: number, address: number, bytes: number): number {
  return (long << (8 * (address & 3))) >>> (32 - 8 * bytes);
}
