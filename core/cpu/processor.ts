import type { ModuleMaker } from '../jit/order';
import type { Policy } from '../jit/policy';
import type { Size } from '../memory/ram';
import type { Stateful } from '../state/stateful';

/** What `SystemBus.read` gives when nothing answers. No unsigned value equals it. */
export const BUS_ERROR = -1;

/** Answers to an interrupt acknowledge, other than a vector number. */
export const AUTOVECTOR = -1;
export const SPURIOUS = -2;

/** The board, as the processor sees it. RAM is reached directly and never comes here. Addresses are unsigned. */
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

export type CpuName = '68020' | '68030' | '68040' | '68060';
/** For the 68020, which has none of its own. */
export type MmuName = '68851';
/** The 68040 and 68060 have theirs on the chip. */
export type FpuName = '68881' | '68882' | '68040' | '68060' | 'none';
export type EngineName = 'jit' | 'interpreter';

/** The chips that decide which instructions there are. */
export interface Chips {
  readonly cpu: CpuName;
  readonly mmu?: MmuName;
  readonly fpu: FpuName;
}

export interface ProcessorOptions extends Chips {
  readonly engine: EngineName;
  /** For tests and tools. */
  readonly policy?: Policy;
  readonly host?: CompilerHost;
}

export interface CompilerHost {
  /** Left out, the guest waits for each module. */
  readonly makeModule?: ModuleMaker;
  /** Times the guest's waits. */
  readonly nanoseconds?: () => number;
}

/** Why the processor halted. */
export interface DoubleFault {
  readonly pc: number;
  readonly address: number;
}

/** The processor with its MMU and FPU, as the machine drives it. */
export interface Processor {
  /** Instructions begun since power-on. Exact during a device access too, and the same on either engine. */
  readonly instructions: number;
  /** True after STOP, until an interrupt that the mask admits is pending. */
  readonly idle: boolean;
  /** True while a debugger keeps it from going on. */
  readonly held: boolean;
  /** Set once a double bus fault has halted the processor. */
  readonly doubleFault: DoubleFault | undefined;
  /** `cpu`, `mmu` and `fpu`, where fitted. */
  readonly parts: Readonly<Record<string, Stateful>>;

  /** The reset exception, with the two longs that the board gives for it. */
  reset(stackPointer: number, pc: number): void;
  /** Registers 0 to 7 are D0 to D7, and 8 to 15 are A0 to A7. For loaders that pass arguments. */
  setRegister(register: number, value: number): void;
  /** Runs `count` instructions (at most 2^30), or fewer if it idles, halts or is told to `endSlice`. */
  run(count: number): void;
  /** Makes `run` return after the present instruction. */
  endSlice(): void;
  /** The level, 0 to 7, on the interrupt pins. */
  setInterruptLevel(level: number): void;
  /** Empties the translation cache, which no snapshot holds. A save does this, so both futures are alike. */
  dropTranslations(): void;
}
