import { InstructionPace, type Pace } from './pace';

export const MICROSECOND = 1e3;
export const MILLISECOND = 1e6;
export const SECOND = 1e9;

/** The source of guest time, in nanoseconds since power-on, and the judge of how long a slice lasts. */
export interface Clock {
  now(): number;
  /** Makes it `time` now. */
  set(time: number): void;
  /** Stops guest time until the next slice. */
  pause(): void;
  beginSlice(milliseconds: number): void;
  /** Counts a turn of the machine's loop, and says whether the slice has room for it. */
  takeTurn(): boolean;
  /** How many instructions to run next, so as to end no later than the slice and soon after `time`. 0: wait a turn. */
  instructionsUntil(time: number): number;
  /** How long the host should sleep after a slice, for a clock that lets the guest run ahead. */
  restMilliseconds?(): number;
  /** The nanoseconds that the last `beginSlice` skipped because the host could not keep up the pace. */
  readonly lost?: number;
  /** The nanoseconds that guest time has yet to catch up, as of the last `now`. */
  readonly lag?: number;
}

interface InstructionCounter {
  readonly instructions: number;
}

/** 50 million instructions a second. */
export const INSTRUCTION_TIME = 20;
/** What a turn of the loop counts for, so that a slice ends even if the guest only idles. */
const INSTRUCTIONS_PER_TURN = 200;

/** Guest time as a pure function of the work done and the idle time skipped. A slice is measured in instructions. */
export class CountedClock implements Clock {
  private origin = 0;
  private sliceEnd = 0;

  constructor(
    private readonly processor: InstructionCounter,
    private readonly pace: Pace = new InstructionPace(processor, INSTRUCTION_TIME),
  ) {}

  now(): number {
    return this.origin + this.pace.elapsed;
  }

  set(time: number): void {
    this.origin = time - this.pace.elapsed;
  }

  pause(): void {}

  beginSlice(milliseconds: number): void {
    this.sliceEnd = this.processor.instructions + Math.ceil(milliseconds * this.pace.instructionsPerHostMillisecond);
  }

  takeTurn(): boolean {
    const room = this.sliceEnd > this.processor.instructions;
    this.sliceEnd -= INSTRUCTIONS_PER_TURN;
    return room;
  }

  instructionsUntil(time: number): number {
    const toEvent = this.pace.instructionsFor(time - this.now());
    return Math.max(1, Math.min(toEvent, this.sliceEnd - this.processor.instructions));
  }
}
