import type { ModuleMaker } from '../jit/order';
import type { Policy } from '../jit/policy';
import type { Stateful } from '../state/stateful';
import type { Chips, CpuName, FpuName } from './chips';

export type { CpuName, FpuName };

export type EngineName = 'jit' | 'interpreter';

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
