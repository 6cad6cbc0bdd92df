import type { HostClock } from '../backends';
import type { Processor } from '../cpu/processor';
import { NEVER, counter, initialState, integer, loadState, saveState } from '../state/fields';
import type { StateRecord, Stateful } from '../state/stateful';
import { type Clock, CountedClock, MILLISECOND } from './clock';
import { FollowingClock } from './following-clock';
import type { Pace } from './pace';
import { PacedClock } from './paced-clock';

/** Guest time, as a chip sees it. */
export interface Time {
  /** Nanoseconds since power-on. It never jumps. */
  now(): number;
  /** The date at guest time 0, in milliseconds since 1970. It moves on when guest time has stood still. */
  readonly epoch: number;
  readonly counted: boolean;
  /** Instructions begun since power-on. */
  readonly work: number;
}

/** A call that a chip wants at a guest time. The time follows from the chip's state, so it is in no snapshot. */
export interface Timer {
  due: number;
  readonly fire: () => void;
  /** `due` counts instructions, and an idle processor need not wait for it. No stall of the host can hurry it. */
  readonly byWork: boolean;
}

const COUNTED_EPOCH = Date.UTC(2026, 0, 1);
const LAST_DATE = Date.UTC(2500, 0, 1);
/** How far the guest's date may stray from the host's before it is put right, in milliseconds. */
const DATE_TOLERANCE = 50;
/** The counted clock looks at the wires by guest time, since slices may be of any length. */
const POLL_INTERVAL = 10 * MILLISECOND;

const STATE = { now: counter(), epoch: integer(-LAST_DATE, LAST_DATE, COUNTED_EPOCH), nextPoll: counter() };

function earliest(timers: readonly Timer[]): number {
  let due = NEVER;
  for (const timer of timers) due = Math.min(due, timer.due);
  return due;
}

function fireEarliest(timers: readonly Timer[], limit: number): boolean {
  const due = earliest(timers);
  if (due > limit) return false;
  timers.find((timer) => timer.due === due)?.fire();
  return true;
}

/** Owns guest time, and says how far the processor may run undisturbed. */
export class Scheduler implements Time, Stateful {
  clock: Clock;
  readonly counted: boolean;
  private state = initialState(STATE);
  private readonly timers: Timer[] = [];
  private readonly workTimers: Timer[] = [];
  /** The event that the processor is running towards. */
  private horizon = 0;
  private workHorizon = 0;

  constructor(
    private readonly processor: Pick<Processor, 'instructions' | 'idle' | 'run' | 'endSlice'>,
    private readonly host: HostClock | undefined,
    private readonly mostInstructionsPerSecond: number = Infinity,
  ) {
    this.clock = this.clockFor(undefined);
    this.counted = host === undefined;
  }

  now(): number {
    return this.clock.now();
  }

  /** Between slices. With no pace, the host's clock lets the processor run as fast as it can. */
  setPace(pace: Pace | undefined): void {
    const now = this.now();
    this.clock = this.clockFor(pace);
    this.clock.set(now);
  }

  get epoch(): number {
    return this.state.epoch;
  }

  get work(): number {
    return this.processor.instructions;
  }

  addTimer(fire: () => void, byWork: boolean = false): Timer {
    const timer = { due: NEVER, fire, byWork };
    (byWork ? this.workTimers : this.timers).push(timer);
    return timer;
  }

  schedule(timer: Timer, due: number): void {
    timer.due = due;
    if (due < (timer.byWork ? this.workHorizon : this.horizon)) this.processor.endSlice();
  }

  get nextDue(): number {
    return earliest(this.timers);
  }

  /** Fires the earliest timer, if its time has come. Of equals, the first that was added goes first. */
  fireNext(): boolean {
    if (fireEarliest(this.timers, this.now())) return true;
    return fireEarliest(this.workTimers, this.processor.idle ? Number.MAX_VALUE : this.work);
  }

  /** True once in each interval of the counted clock. */
  takePoll(): boolean {
    if (!this.counted || this.now() < this.state.nextPoll) return false;
    this.state.nextPoll = this.now() + POLL_INTERVAL;
    return true;
  }

  runProcessor(): void {
    this.horizon = Math.min(this.nextDue, this.counted ? this.state.nextPoll : NEVER);
    this.workHorizon = earliest(this.workTimers);
    const count = Math.min(this.clock.instructionsUntil(this.horizon), this.workHorizon - this.work);
    if (count > 0) this.processor.run(count);
    this.horizon = this.workHorizon = 0;
  }

  /** Gives the milliseconds that an idle machine must wait for its next event. The counted clock skips them. */
  awaitNextEvent(): number {
    if (earliest(this.workTimers) !== NEVER) return 0;
    const due = this.nextDue;
    const wait = Math.max(0, due - this.now());
    if (!this.counted || due === NEVER || wait === 0) return wait / MILLISECOND;
    this.clock.set(due);
    return 0;
  }

  /** Sets the date by the host's, and says whether that moved it. */
  followDate(): boolean {
    if (!this.host) return false;
    // The date lags along with guest time, or it would have to go back as that catches up.
    const due = this.now() + (this.clock.lag ?? 0);
    const epoch = Math.round(this.host.dateMilliseconds() - due / MILLISECOND);
    if (Math.abs(epoch - this.state.epoch) <= DATE_TOLERANCE) return false;
    this.state.epoch = epoch;
    return true;
  }

  save(): StateRecord {
    return saveState(STATE, { ...this.state, now: this.now() });
  }

  /** The processor must be loaded first, since the counted clock goes on from its count. */
  load(saved: StateRecord): void {
    this.state = loadState(STATE, saved, 'time');
    this.clock.set(this.state.now);
  }

  private clockFor(pace: Pace | undefined): Clock {
    const { processor, host } = this;
    if (!host) return new CountedClock(processor, pace);
    return pace
      ? new PacedClock(processor, host, pace)
      : new FollowingClock(processor, host, this.mostInstructionsPerSecond);
  }
}
