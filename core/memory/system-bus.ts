import type { Size } from './ram';

/** What `SystemBus.read` gives when nothing answers. No unsigned value equals it. */
export const BUS_ERROR = -1;

/** Answers to an interrupt acknowledge, other than a vector number. */
export const AUTOVECTOR = -1;
export const SPURIOUS = -2;

/** The board, as the processor sees it. What the memory map reaches directly never comes here. Addresses are unsigned. */
export interface SystemBus {
  /** An unsigned value, or `BUS_ERROR`. */
  read(address: number, size: Size): number;
  /** `value` is unsigned. Gives false for a bus error. */
  write(address: number, size: Size, value: number): boolean;
  /** A vector number, `AUTOVECTOR` or `SPURIOUS`. */
  acknowledgeInterrupt(level: number): number;
  /** The RESET instruction drives the reset line. */
  resetDevices(): void;
}
