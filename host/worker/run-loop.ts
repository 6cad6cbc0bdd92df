import type { Machine, SliceEnd } from '../../core/machine';
import type { Ending, MachineStatus } from '../protocol';

/** Node's timers take no more, and a guest may wait for ever. */
const LONGEST_SLEEP_MILLISECONDS = 60_000;
/** Input waits for the end of a slice, but each end costs: once nobody has spoken for a while, slices are longer. */
const SLICE_MILLISECONDS = { attentive: 4, undisturbed: 12 };
const ATTENTIVE_SLICES = 100;

export interface LoopHooks {
  beforeSlice(): void;
  afterSlice(): void;
  phaseChanged(): void;
  restarted(): void;
  ended(ending: Ending): void;
}

/** Runs a machine in slices, between which the worker takes its messages, and sleeps while the guest idles. */
export class RunLoop {
  machine: Machine | undefined;
  /** False ends the run when the guest resets. */
  reboot = true;
  timesSlices = false;
  /** A slice lasts a few milliseconds, unless something such as the compiler stalls the guest. */
  longestSliceMilliseconds = 0;

  private paused = false;
  private outOfRoom = false;
  private stalled = false;
  private ended = false;
  private holds = 0;
  private slicesSinceWaking = 0;
  private nextSlice: NodeJS.Immediate | undefined;
  private sleep: NodeJS.Timeout | undefined;
  private reportedPhase = this.phase;

  /** A guest's page fault is a throw. In a microtask V8 makes no report ready for one, which halves its cost. */
  private readonly runSoon = (): void => queueMicrotask(() => this.slice());

  constructor(private readonly hooks: LoopHooks) {}

  get phase(): MachineStatus['phase'] {
    if (!this.machine) return 'starting';
    if (this.ended) return 'off';
    if (this.paused || this.outOfRoom) return 'paused';
    return this.stalled ? 'stalled' : 'running';
  }

  /** It may be the present machine, in a new state. */
  replace(machine: Machine): void {
    if (this.machine) this.hooks.restarted();
    this.machine = machine;
    this.ended = this.stalled = false;
    this.hooks.afterSlice();
    this.wake();
  }

  setPaused(paused: boolean): void {
    this.paused = paused;
    if (paused) this.machine?.pause();
    this.wake();
  }

  /** A pause of its own, which may begin in the middle of a slice. */
  setOutOfRoom(outOfRoom: boolean): void {
    this.outOfRoom = outOfRoom;
    if (outOfRoom) this.machine?.endSlice();
    else this.wake();
  }

  hold(): () => void {
    let released = false;
    this.holds++;
    this.machine?.pause();
    if (this.machine) this.hooks.afterSlice();
    return () => {
      if (!released) this.holds--;
      released = true;
      this.wake();
    };
  }

  wake(): void {
    this.slicesSinceWaking = 0;
    this.goOn();
  }

  private goOn(): void {
    this.reportPhase();
    clearTimeout(this.sleep);
    if (this.mayRun) this.nextSlice ??= setImmediate(this.runSoon);
  }

  private get mayRun(): boolean {
    return !this.paused && !this.outOfRoom && !this.ended && this.holds === 0;
  }

  private slice(): void {
    const { machine } = this;
    this.nextSlice = undefined;
    if (!machine || !this.mayRun) return;
    this.hooks.beforeSlice();
    const length = SLICE_MILLISECONDS[this.slicesSinceWaking++ < ATTENTIVE_SLICES ? 'attentive' : 'undisturbed'];
    const end = this.timesSlices ? this.runTimed(machine, length) : machine.runSlice(length);
    if (this.outOfRoom) machine.pause();
    this.hooks.afterSlice();
    this.stalled = end.kind === 'stalled';
    this.follow(machine, end);
    this.reportPhase();
  }

  /** Time that the host gave to other programs is no stall of ours, so the processor time used caps the figure. */
  private runTimed(machine: Machine, milliseconds: number): SliceEnd {
    const [started, usage] = [performance.now(), process.cpuUsage()];
    const end = machine.runSlice(milliseconds);
    const elapsed = performance.now() - started;
    if (elapsed > this.longestSliceMilliseconds) {
      const { user, system } = process.cpuUsage(usage);
      this.longestSliceMilliseconds = Math.max(
        this.longestSliceMilliseconds,
        Math.min(elapsed, (user + system) / 1000),
      );
    }
    return end;
  }

  private follow(machine: Machine, end: SliceEnd): void {
    switch (end.kind) {
      case 'running':
        return this.goOn();
      case 'idle':
        return this.sleepFor(end.milliseconds);
      case 'stalled':
        return; // The message that makes room wakes the loop.
      case 'reset':
        if (!this.reboot) return this.end({ reason: 'reset' });
        machine.reset();
        return this.replace(machine);
      case 'powered-off':
        return this.end({ reason: 'powered-off' });
      case 'halted':
        return this.end({ reason: 'halted', message: end.message });
    }
  }

  private sleepFor(milliseconds: number): void {
    if (this.nextSlice) return; // Input came during the slice.
    this.sleep = setTimeout(this.runSoon, Math.min(Math.ceil(milliseconds), LONGEST_SLEEP_MILLISECONDS));
  }

  private end(ending: Ending): void {
    this.ended = true;
    this.reportPhase();
    this.hooks.ended(ending);
  }

  private reportPhase(): void {
    if (this.phase === this.reportedPhase) return;
    this.reportedPhase = this.phase;
    this.hooks.phaseChanged();
  }
}
