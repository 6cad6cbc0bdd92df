import { Debugger, NO_TRAPS, type Trace, type Traps } from '../../core/debug/debugger';
import type { Inspector } from '../../core/debug/inspector';
import type { Stop } from '../../core/debug/types';
import type { WorkerContext } from '../worker/feature';

/** Those who set traps. Each has its own, and the machine stops at them all. */
export type Client = 'inspector' | 'gdb';

/** The debugger of whichever machine the worker runs just now. It is made only when first wanted. */
export class DebugControl {
  private lastStop: { readonly stop: Stop; readonly place: string } | undefined;
  private present: Debugger | undefined;
  private readonly traps: Record<Client, Traps> = { inspector: NO_TRAPS, gdb: NO_TRAPS };

  constructor(
    private readonly context: WorkerContext,
    private readonly trace: Trace | undefined,
  ) {}

  /** Why the machine stands still, until it goes on or a snapshot puts it elsewhere. */
  get stop(): Stop | undefined {
    return this.lastStop && this.lastStop.place === this.place ? this.lastStop.stop : undefined;
  }

  private get place(): string {
    const { cpu, machine } = this.inspector;
    return `${machine.processor.instructions} ${cpu.pc}`;
  }

  get debugger(): Debugger {
    const { machine } = this.context;
    if (this.present?.machine !== machine) {
      this.present = new Debugger(machine, this.trace);
      this.present.setTraps(merged(this.traps));
    }
    return this.present;
  }

  get inspector(): Inspector {
    return this.debugger.inspector;
  }

  trapsOf(client: Client): Traps {
    return this.traps[client];
  }

  changeTraps(client: Client, changes: Partial<Traps>): void {
    const changed = { ...this.traps[client], ...changes };
    this.debugger.setTraps(merged({ ...this.traps, [client]: changed }));
    this.traps[client] = changed;
  }

  pause(): void {
    this.context.setPaused(true);
    this.debugger.standStill();
  }

  resume(): void {
    this.debugger.standStill();
    this.context.setPaused(false);
  }

  step(over: boolean): void {
    this.debugger.step(over, !this.context.countedClock);
    this.context.setPaused(false);
  }

  /** A snapshot may have brought another machine, which needs the traps too. */
  beforeSlice(): void {
    this.lastStop = undefined;
    if (this.present || this.trace) this.present = this.debugger;
  }

  /** Pauses the machine, and gives the reason, if the slice ended at a trap. */
  afterSlice(): Stop | undefined {
    const stop = this.present?.takeStop();
    if (stop === undefined) return undefined;
    this.context.setPaused(true);
    this.lastStop = { stop, place: this.place };
    return stop;
  }
}

function merged({ inspector, gdb }: Record<Client, Traps>): Traps {
  return { ...inspector, breakpoints: [...inspector.breakpoints, ...gdb.breakpoints], watchpoints: gdb.watchpoints };
}
