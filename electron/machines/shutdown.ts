import { agentMessage } from '../../host/guest/agent-protocol';
import { shutDownGuest } from '../../host/guest-control';
import type { RunningMachine } from '../../host/running-machine';
import type { Session } from './session';
import type { MachineSummary } from './summary';

const PATIENCE_MILLISECONDS = 15_000;
/** Every agent reads a message of a type that it does not know, and does nothing. */
const NO_SUCH_MESSAGE = 0;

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
    // Only the guest knows whether it has an agent: it may have come in a snapshot, or with the user's own kernel.
    void machine.tellAgent(agentMessage(NO_SUCH_MESSAGE));
    machine.on('status', () => {
      if (this.hasAgent || machine.agent.counts.toGuest === 0) return;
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
