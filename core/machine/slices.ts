import type { PowerSignal } from '../bus/board';
import type { Bus } from '../bus/bus';
import type { Processor } from '../cpu/processor';
import type { Activity, SliceEnd } from '../machine-types';
import { dollars } from '../notation';
import type { Scheduler } from '../time/scheduler';

/** The bytes that devices may move in one slice, since that work takes no instructions. */
const SLICE_DEVICE_BYTES = 4 << 20;

const RUNNING: SliceEnd = { kind: 'running' };
const STALLED: SliceEnd = { kind: 'stalled' };
const POWER_ENDS: Readonly<Record<PowerSignal, SliceEnd>> = {
  off: { kind: 'powered-off' },
  reset: { kind: 'reset' },
  panic: { kind: 'halted', message: 'The guest reported a kernel panic.' },
  failure: { kind: 'halted', message: 'The firmware cannot go on, and has said why on the console.' },
};

/** Gives the processor and the chips their turns, a slice at a time, and says why each slice ends. */
export class Slices {
  /** Follows from the chip that drives the power pins. */
  private power: PowerSignal | undefined;
  private deviceBytes = 0;

  constructor(
    private readonly processor: Processor,
    private readonly bus: Bus,
    private readonly scheduler: Scheduler,
    private readonly activity: Activity,
  ) {}

  run(milliseconds: number): SliceEnd {
    const { scheduler, bus, processor } = this;
    let end = this.obstacle();
    if (end) return end;
    const before = processor.instructions;
    this.deviceBytes = 0;
    scheduler.clock.beginSlice(milliseconds);
    this.activity.lostNanoseconds += scheduler.clock.lost ?? 0;
    if (scheduler.followDate()) for (const part of bus.parts) part.settle();
    if (!scheduler.counted) bus.poll();
    while (!end) end = this.takeTurn() ?? this.obstacle();
    this.activity.instructions += processor.instructions - before;
    for (const part of bus.parts) part.endSlice();
    return end;
  }

  /** See `Surroundings`. */
  spend(bytes: number): void {
    this.deviceBytes += bytes;
    if (this.deviceBytes >= SLICE_DEVICE_BYTES) this.processor.endSlice();
  }

  signalPower(signal: PowerSignal): void {
    this.power = signal;
    this.processor.endSlice();
  }

  /** Comes before the chips drive their pins anew. */
  restart(): void {
    this.power = undefined;
    this.scheduler.followDate();
  }

  /** One event, or one run of the processor. On the counted clock their order is the same however slices fall. */
  private takeTurn(): SliceEnd | undefined {
    const { scheduler, bus, processor } = this;
    if (processor.held || this.deviceBytes >= SLICE_DEVICE_BYTES) return RUNNING;
    if (!scheduler.clock.takeTurn()) return this.rest();
    if (scheduler.fireNext()) return undefined;
    if (scheduler.takePoll()) bus.poll();
    else if (processor.idle) return this.idle();
    else scheduler.runProcessor();
    return undefined;
  }

  private rest(): SliceEnd {
    const milliseconds = this.scheduler.clock.restMilliseconds?.() ?? 0;
    return milliseconds > 0 ? { kind: 'idle', milliseconds } : RUNNING;
  }

  private idle(): SliceEnd | undefined {
    this.bus.poll();
    const milliseconds = this.processor.idle ? this.scheduler.awaitNextEvent() : 0;
    return milliseconds > 0 ? { kind: 'idle', milliseconds } : undefined;
  }

  /** What keeps the machine from going on, if anything. Guest time then stands still. */
  private obstacle(): SliceEnd | undefined {
    const end = this.finalEnd() ?? (this.bus.stalled ? STALLED : undefined);
    if (end) this.scheduler.clock.pause();
    return end;
  }

  private finalEnd(): SliceEnd | undefined {
    const fault = this.processor.doubleFault;
    if (!fault) return this.power && POWER_ENDS[this.power];
    const message = `A double bus fault halted the processor: PC ${dollars(fault.pc)}, fault address ${dollars(fault.address)}.`;
    return { kind: 'halted', message };
  }
}
