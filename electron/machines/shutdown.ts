import { hasFoundAgent, lookForAgent, shutDownGuest } from '../../host/guest-control';
import type { RunningMachine } from '../../host/running-machine';
import type { Session } from './session';
import type { MachineSummary } from './summary';

const PATIENCE_MILLISECONDS = 15_000;

/** Asks one machine's guest to shut down, and says so if it does not. */
export class Shutdown {
  private asked?: { readonly restarts: boolean; readonly waiting: AbortController; isOverdue: boolean };
  private hasAgent = false;

  constructor(private readonly session: Session) {
    session.describers.push((summary) => this.describe(summary));
    session.on('worker', (machine) => this.follow(machine));
  }

  /**
   * Resolves once the machine is off or the wait is given up. One that is suspended is resumed for it. With `restarts`,
   * it then boots with its present settings.
   */
  async ask(restarts: boolean): Promise<void> {
    const { session } = this;
    await session.launch();
    if (!session.machine) return;
    this.giveUp();
    const asked = (this.asked = { restarts, waiting: new AbortController(), isOverdue: false as boolean });
    const timer = setTimeout(() => {
      asked.isOverdue = true;
      session.emit('changed');
    }, PATIENCE_MILLISECONDS);
    session.emit('changed');
    const isOff = await shutDownGuest(session.machine, asked.waiting.signal).finally(() => {
      clearTimeout(timer);
      if (this.asked === asked) this.giveUp();
    });
    if (!isOff || !restarts) return;
    await session.stop();
    await session.launch('afresh');
  }

  /** The guest may yet act on the request. */
  giveUp(): void {
    this.asked?.waiting.abort();
    this.asked = undefined;
    this.session.emit('changed');
  }

  private follow(machine: RunningMachine): void {
    this.hasAgent = false;
    lookForAgent(machine);
    machine.on('status', () => {
      if (this.hasAgent || !hasFoundAgent(machine)) return;
      this.hasAgent = true;
      this.session.emit('changed');
    });
    machine.on('restarted', () => this.giveUp());
  }

  private describe({ tasks }: MachineSummary): Partial<MachineSummary> {
    const { asked } = this;
    return {
      hasAgent: this.hasAgent,
      unanswered: asked?.isOverdue ? (asked.restarts ? 'restart' : 'shutDown') : undefined,
      tasks: asked ? [...tasks, { label: 'Shutting down' }] : tasks,
    };
  }
}
