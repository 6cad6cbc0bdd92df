import type { RunningMachine } from '../../host/running-machine';
import type { Session } from './session';

/** The inspector's breakpoints and stops in one machine. They outlive its worker, and rest while the inspector is closed. */
export class InspectorTraps {
  private isObserving = false;
  private breakpoints: readonly number[] = [];
  private vectors: number[] = [];

  constructor(private readonly session: Session) {
    session.on('started', () => this.isObserving && void this.arm(session.running()).catch(() => undefined));
  }

  async observe(observing: boolean): Promise<void> {
    this.isObserving = observing;
    const { machine, phase } = this.session;
    if (machine && phase !== 'starting') await (observing ? this.arm(machine) : machine.request('observe', false));
  }

  async setBreakpoint(breakpoint: { address: string; set: boolean }): Promise<void> {
    const machine = this.session.running();
    const [, { breakpoints }] = await Promise.all([
      machine.request('setBreakpoint', breakpoint),
      machine.request('inspect'),
    ]);
    this.breakpoints = breakpoints.map(({ address }) => address);
  }

  stopOnExceptions(vectors: number[]): Promise<void> {
    return this.session.running().request('stopOnExceptions', (this.vectors = vectors));
  }

  private async arm(machine: RunningMachine): Promise<void> {
    await Promise.all([
      machine.request('observe', true),
      machine.request('stopOnExceptions', this.vectors),
      ...this.breakpoints.map((at) => machine.request('setBreakpoint', { address: `$${at.toString(16)}`, set: true })),
    ]);
  }
}
