import { reasonOf } from '../errors';
import type { Listener } from './host-network';
import { faultIn, type Forward } from './settings';

interface OpenForward {
  readonly asked: Forward;
  readonly listener: Listener;
}

function isSame(first: Forward, second: Forward): boolean {
  return (
    first.protocol === second.protocol && first.hostPort === second.hostPort && first.guestPort === second.guestPort
  );
}

/** The host's ports that lead to the guest. Changes are made one at a time, in the order asked. */
export class Forwards {
  private open: OpenForward[] = [];
  private changes: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(private readonly listen: (forward: Forward) => Promise<Listener>) {}

  /** With the ports that the host really gave. */
  get all(): Forward[] {
    return this.open.map(({ asked, listener }) => ({ ...asked, hostPort: listener.port }));
  }

  /** Leaves alone those that are open already. Opens all that it can, and then rejects with the first failure. */
  match(wanted: readonly Forward[], onOpened?: (asked: Forward, port: number) => void): Promise<void> {
    const changed = this.changes.then(() => this.change(wanted, onOpened));
    this.changes = changed.catch(() => undefined);
    return changed;
  }

  close(): void {
    this.isClosed = true;
    for (const { listener } of this.open.splice(0)) listener.close();
  }

  private async change(wanted: readonly Forward[], onOpened?: (asked: Forward, port: number) => void): Promise<void> {
    const fault = faultIn(wanted);
    if (fault !== undefined) throw new Error(fault);
    const unwanted = new Set(this.open);
    const places = wanted.map((forward) => {
      const known = [...unwanted].find(({ asked }) => isSame(asked, forward));
      if (known) unwanted.delete(known);
      return known;
    });
    for (const { listener } of unwanted) listener.close();
    const failures: unknown[] = [];
    for (const [index, asked] of wanted.entries()) {
      if (places[index]) continue;
      try {
        const listener = await this.listen(asked);
        places[index] = { asked, listener };
        onOpened?.(asked, listener.port);
      } catch (cause) {
        const port = `${asked.protocol.toUpperCase()} port ${asked.hostPort}`;
        failures.push(new Error(`cannot forward ${port}: ${reasonOf(cause)}`, { cause }));
      }
    }
    this.open = places.filter((place) => place !== undefined);
    if (this.isClosed) this.close();
    if (failures.length > 0) throw failures[0];
  }
}
