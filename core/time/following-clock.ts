import type { HostClock } from '../backends';
import type { Processor } from '../cpu/processor';
import { type Clock, INSTRUCTION_TIME, MICROSECOND, MILLISECOND, SECOND } from './clock';

/** The bounds of one run of the processor. The upper one limits the delay when fast code gives way to slow. */
const SHORTEST_RUN = 100;
const LONGEST_RUN = 200_000;
const FIRST_GUESS_OF_SPEED = 1 / INSTRUCTION_TIME;

/** The most guest time that an instruction takes, however the host stalls: that of a 68030 at 40 MHz. */
const SLOWEST_INSTRUCTION = 100;
/** Guest time catches up at no more than this many times the host's rate, so that a delay loop is still timed aright. */
const FASTEST_RATE = 4;
/** So much may pass between two readings with no instruction, for the work of the chips. */
const UNNOTICED = 50 * MICROSECOND;
/** On a host that is slower still, guest time falls no further behind than this. */
const LONGEST_LAG = SECOND;

/**
 * Guest time that follows the host's while the machine runs. After a stall of the host it catches up as the processor
 * works, or at once if that is idle. A jump would bring timer interrupts closer together than on any real machine, and
 * so bring out races that systems seldom meet there.
 */
export class FollowingClock implements Clock {
  lag = 0;

  private paused = true;
  /** Guest time, the host's time and the count of instructions, at the last reading. */
  private time = 0;
  private hostTime = 0;
  private instructions = 0;
  /** The same three, as the turn began. */
  private readonly turn = { time: 0, hostTime: 0, instructions: 0 };
  /** In the host's time. */
  private sliceEnd = 0;
  /** Instructions in a nanosecond of each, over the last run. */
  private readonly speed = { guest: FIRST_GUESS_OF_SPEED, host: FIRST_GUESS_OF_SPEED };
  /** The time at which the last run would have ended at the speed limit. */
  private heldUntil = 0;

  constructor(
    private readonly processor: Pick<Processor, 'instructions' | 'idle'>,
    private readonly host: HostClock,
    private readonly mostInstructionsPerSecond: number,
  ) {}

  now(): number {
    if (this.paused) return this.time;
    const { hostTime, instructions } = this;
    this.read();
    const passed = this.hostTime - hostTime;
    const owed = this.lag + passed;
    const worked = Math.min((this.instructions - instructions) * SLOWEST_INSTRUCTION, passed * FASTEST_RATE);
    const earned = Math.max(worked, Math.min(passed, UNNOTICED));
    this.lag = this.processor.idle ? 0 : Math.max(0, Math.min(owed - earned, LONGEST_LAG));
    return (this.time += owed - this.lag);
  }

  set(time: number): void {
    this.time = time;
    this.paused = true;
    this.lag = this.heldUntil = 0;
  }

  pause(): void {
    this.now();
    this.paused = true;
  }

  beginSlice(milliseconds: number): void {
    if (this.paused) this.read();
    this.paused = false;
    this.now();
    this.beginTurn();
    this.sliceEnd = this.hostTime + milliseconds * MILLISECOND;
  }

  takeTurn(): boolean {
    const { turn, speed } = this;
    const now = this.now();
    const executed = this.instructions - turn.instructions;
    if (executed >= SHORTEST_RUN && this.hostTime > turn.hostTime) {
      speed.guest = executed / (now - turn.time);
      speed.host = executed / (this.hostTime - turn.hostTime);
    }
    const room = turn.hostTime < this.sliceEnd && (executed === 0 || this.hostTime < this.sliceEnd);
    if (executed > 0) this.heldUntil = turn.time + (executed * SECOND) / this.mostInstructionsPerSecond;
    this.beginTurn();
    return room;
  }

  instructionsUntil(time: number): number {
    const { turn, speed } = this;
    if (turn.time < this.heldUntil) return 0;
    const catchingUp = Math.max(speed.host / FASTEST_RATE, 1 / SLOWEST_INSTRUCTION);
    const toEvent = (time - turn.time) * (this.lag > 0 ? Math.min(speed.guest, catchingUp) : speed.guest);
    const count = Math.ceil(Math.min(toEvent, (this.sliceEnd - turn.hostTime) * speed.host));
    return Math.max(SHORTEST_RUN, Math.min(count, LONGEST_RUN));
  }

  private read(): void {
    this.hostTime = Math.floor(this.host.monotonicNanoseconds());
    this.instructions = this.processor.instructions;
  }

  private beginTurn(): void {
    const { turn } = this;
    turn.time = this.time;
    turn.hostTime = this.hostTime;
    turn.instructions = this.instructions;
  }
}
