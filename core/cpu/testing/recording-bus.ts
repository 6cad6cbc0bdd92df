import type { Size } from '../../memory/ram';
import { AUTOVECTOR, BUS_ERROR, type SystemBus } from '../../memory/system-bus';

export interface BusCycle {
  readonly write: boolean;
  readonly address: number;
  readonly size: Size;
  readonly value: number;
}

/** Nothing answers in the 64 KiB from here. */
export const NOWHERE = 0xdead_0000;

/** All that is not RAM, as a memory that keeps a record of its cycles. */
export class RecordingBus implements SystemBus {
  /** Those that were completed. */
  cycles: BusCycle[] = [];
  acknowledged: number[] = [];
  resets = 0;
  /** The answer to an interrupt acknowledge. */
  vector = AUTOVECTOR;
  /** What a byte holds until it is written. */
  blank: (address: number) => number = () => 0;
  refuses: (address: number) => boolean = (address) => address >>> 16 === NOWHERE >>> 16;

  private readonly written = new Map<number, number>();

  read(address: number, size: Size): number {
    if (this.refuses(address)) return BUS_ERROR;
    let value = 0;
    for (let at = address; at < address + size; at++) value = value * 256 + (this.written.get(at) ?? this.blank(at));
    this.cycles.push({ write: false, address, size, value });
    return value;
  }

  write(address: number, size: Size, value: number): boolean {
    if (this.refuses(address)) return false;
    for (let byte = 0; byte < size; byte++)
      this.written.set(address + byte, (value >>> (8 * (size - 1 - byte))) & 0xff);
    this.cycles.push({ write: true, address, size, value });
    return true;
  }

  acknowledgeInterrupt(level: number): number {
    this.acknowledged.push(level);
    return this.vector;
  }

  resetDevices(): void {
    this.resets++;
  }

  forget(): void {
    this.cycles = [];
    this.written.clear();
  }
}
