import type { Probe } from '../cpu/probe';
import type { Ram, Size } from './ram';
import { BUS_ERROR, type SystemBus } from './system-bus';

/** RAM and the bus as one address space. */
export class PhysicalMemory {
  probe: Probe | undefined = undefined;

  constructor(
    readonly ram: Ram,
    readonly bus: SystemBus,
  ) {}

  /** See `DescriptorMemory`. */
  get plainRam(): Ram | undefined {
    return this.ram;
  }

  /** An unsigned value, or `BUS_ERROR`. */
  read(address: number, size: Size): number {
    const unsigned = address >>> 0;
    if (unsigned + size <= this.ram.size) return this.ram.read(unsigned, size);
    const value = this.bus.read(unsigned, size);
    this.probe?.busCycle(unsigned, size, false, value);
    return value;
  }

  /** Gives false for a bus error. */
  write(address: number, size: Size, value: number): boolean {
    const unsigned = address >>> 0;
    if (unsigned + size <= this.ram.size) {
      this.ram.write(unsigned, size, value);
      return true;
    }
    const answered = this.bus.write(unsigned, size, lowBytes(value, size));
    this.probe?.busCycle(unsigned, size, true, answered ? lowBytes(value, size) : BUS_ERROR);
    return answered;
  }
}

/** The low one to four bytes of a value, unsigned. */
export function lowBytes(value: number, bytes: number): number {
  const spare = 32 - bytes * 8;
  return (value << spare) >>> spare;
}
