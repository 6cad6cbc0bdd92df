import type { CpuName } from '../cpu/processor';

/** A rate at which the processor's work becomes guest time. */
export interface Pace {
  /** What the work since power-on comes to, in whole nanoseconds. */
  readonly elapsed: number;
  /** How many instructions to run, so as to stop no later than the first of them that ends so many nanoseconds on. */
  instructionsFor(nanoseconds: number): number;
  /** About how many instructions the host gets through in a millisecond. */
  readonly instructionsPerHostMillisecond: number;
}

/** The clock of a period machine, in hertz: that of the fastest common MVME147. */
export const PERIOD_SPEED = 25e6;

/** Without accurate timing every instruction counts as so many clocks: half those of a SUBQ and a taken branch. */
export const CLOCKS_PER_INSTRUCTION: Readonly<Record<CpuName, number>> = { 68020: 4, 68030: 4, 68040: 1.5, 68060: 0.5 };

/** A speed between those of the two engines. */
export const INSTRUCTIONS_PER_SLICE_MILLISECOND = 100_000;
const TIMED_INSTRUCTIONS_PER_SLICE_MILLISECOND = 5000;

/** `elapsed` is rounded down, so with a period that is no whole number up to a nanosecond more may have gone by. */
function periodsIn(nanoseconds: number, period: number): number {
  return Math.ceil((nanoseconds - (Number.isInteger(period) ? 0 : 1)) / period);
}

/** Every instruction takes the same time. */
export class InstructionPace implements Pace {
  readonly instructionsPerHostMillisecond = INSTRUCTIONS_PER_SLICE_MILLISECOND;

  constructor(
    private readonly processor: { readonly instructions: number },
    private readonly instructionTime: number,
  ) {}

  get elapsed(): number {
    return Math.floor(this.processor.instructions * this.instructionTime);
  }

  instructionsFor(nanoseconds: number): number {
    return periodsIn(nanoseconds, this.instructionTime);
  }
}

/** For a processor that counts its clocks, and can stop by them. */
export class ClockPace implements Pace {
  readonly instructionsPerHostMillisecond = TIMED_INSTRUCTIONS_PER_SLICE_MILLISECOND;

  constructor(
    private readonly processor: { readonly clocks: number; limitRun(clocks: number): void },
    private readonly period: number,
  ) {}

  get elapsed(): number {
    return Math.floor(this.processor.clocks * this.period);
  }

  instructionsFor(nanoseconds: number): number {
    const clocks = periodsIn(nanoseconds, this.period);
    this.processor.limitRun(clocks);
    return clocks;
  }
}
