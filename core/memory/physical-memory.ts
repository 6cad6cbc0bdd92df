import type { Probe } from '../cpu/probe';
import { Direct, type MemoryMap, ON_THE_BUS } from './memory-map';
import type { Size } from './ram';
import { lowBytes } from './sizes';
import { BUS_ERROR, type SystemBus } from './system-bus';

/** The board's memories and its bus, as one address space. */
export class PhysicalMemory {
  probe: Probe | undefined = undefined;

  constructor(
    readonly map: MemoryMap,
    readonly bus: SystemBus,
  ) {}

  /** See `DescriptorMemory`. */
  get plainMap(): MemoryMap | undefined {
    return this.map;
  }

  /** An unsigned value, or `BUS_ERROR`. */
  read(address: number, size: Size): number {
    const offset = this.map.offsetOf(address, Direct.Read, size);
    if (offset !== ON_THE_BUS) return this.map.packed.read(offset, size);
    const value = this.bus.read(address >>> 0, size);
    this.probe?.busCycle(address >>> 0, size, false, value);
    return value;
  }

  /** Gives false for a bus error. A write to ROM does nothing, unless the bus has a part there too. */
  write(address: number, size: Size, value: number): boolean {
    const offset = this.map.offsetOf(address, Direct.Write, size);
    if (offset !== ON_THE_BUS) {
      this.map.packed.write(offset, size, value);
      return true;
    }
    const data = lowBytes(value, size);
    const answered = this.bus.write(address >>> 0, size, data) || this.map.regionAt(address)?.kind === 'rom';
    this.probe?.busCycle(address >>> 0, size, true, answered ? data : BUS_ERROR);
    return answered;
  }
}
