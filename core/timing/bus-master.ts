import type { DeviceRam } from '../devices/chip';
import type { Ram, Size } from '../memory/ram';
import type { TimedProcessor } from './timed-processor';

/** The clocks in which the bus changes hands and comes back: the arbiter's states (MC68020 User's Manual, 5.7.1.4). */
const ARBITRATION_CLOCKS = 2;

/** RAM as a device's DMA reaches it, in cycles that the processor loses. */
export class BusMaster implements DeviceRam {
  constructor(
    private readonly name: string,
    private readonly ram: Ram,
    private readonly processor: TimedProcessor,
    /** Its writes take what they overwrite out of the data cache, which the 68030 does not do by itself. */
    private readonly coherent: boolean,
  ) {}

  contains(address: number, length: number): boolean {
    return this.ram.contains(address, length);
  }

  bytesFrom(address: number): number {
    return this.ram.bytesFrom(address);
  }

  read(address: number, size: Size): number {
    return this.holdBus(address, size, false).read(address, size);
  }

  write(address: number, size: Size, value: number): void {
    this.holdBus(address, size, true).write(address, size, value);
  }

  readLittle(address: number, size: 2 | 4): number {
    return this.holdBus(address, size, false).readLittle(address, size);
  }

  writeLittle(address: number, size: 2 | 4, value: number): void {
    this.holdBus(address, size, true).writeLittle(address, size, value);
  }

  readInto(address: number, into: Uint8Array): void {
    this.holdBus(address, into.length, false).readInto(address, into);
  }

  readBytes(address: number, length: number): Uint8Array {
    return this.holdBus(address, length, false).readBytes(address, length);
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    this.holdBus(address, bytes.length, true).writeBytes(address, bytes);
  }

  reversedView(address: number, length: number): Uint8Array {
    return this.holdBus(address, length, false).reversedView(address, length);
  }

  private holdBus(address: number, bytes: number, writes: boolean): Ram {
    const { bus, caches, timekeeper } = this.processor.units;
    if (bytes === 0) return this.ram;
    const { ram: port } = bus.ports;
    const cycles = Math.ceil(((address % port.bytes) + bytes) / port.bytes);
    const clocks = ARBITRATION_CLOCKS + cycles * bus.clocksOf(port);
    timekeeper.yieldBus({ clock: 0, clocks, master: this.name, writes, address, bytes, cycles });
    if (writes && this.coherent) caches.dataCache?.invalidatePhysical(address, bytes);
    return this.ram;
  }
}
