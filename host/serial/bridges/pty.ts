import { closeSync } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { NOTHING_IN_TRANSIT, type Transit } from '../../delivery';
import type { PtySpec } from '../../machine-file/bridge-schema';
import type { SerialTap } from '../hub';
import { CLOSING_MILLISECONDS, settlesWithin } from './deadline';
import { Descriptor, type Poller } from './descriptor';
import type { Link, LinkOwner } from './link';
import { defaultLink, makeLink } from './pty-link';
import { hasUnreadOutput, keepRaw, makeRaw, type PollerClass } from './pty-slave';

const [COLUMNS, ROWS] = [80, 24];
/** The system tells nobody when a client opens the terminal. */
const LOOK_MILLISECONDS = 50;
/** Closing a terminal throws away what its client has not read. */
const LAST_READ_MILLISECONDS = 250;

interface Pair {
  readonly master: number;
  readonly slave: number;
  readonly pty: string;
}

/** node-pty's `open`, without the streams that it wraps round the result: their writes block the whole thread. */
async function openPair(): Promise<Pair> {
  const { requireBinary } = await import('@lydell/node-pty/requireBinary.js');
  return (requireBinary('pty.node') as { open(columns: number, rows: number): Pair }).open(COLUMNS, ROWS);
}

/** The master's side. While no client has the terminal open, output goes nowhere, as down an unplugged cable. */
class Master {
  private readonly poller: Poller;
  private readonly descriptor: Descriptor;
  private readonly tap: SerialTap;
  private readonly looking = setInterval(() => this.lookForClient(), LOOK_MILLISECONDS);
  /** Stands for the present client. */
  private client?: { takesOutput: boolean };
  private writing = Promise.resolve();

  constructor(
    private readonly pair: Pair,
    private readonly pollerClass: PollerClass,
    private readonly owner: LinkOwner,
  ) {
    this.poller = new pollerClass(pair.master);
    this.descriptor = new Descriptor(pair.master, this.poller);
    this.tap = owner.attach({ write: (bytes) => this.write(bytes), transit: () => this.transit() });
  }

  async close(): Promise<void> {
    clearInterval(this.looking);
    this.tap.detach();
    await settlesWithin(CLOSING_MILLISECONDS, this.writing);
    if (this.client) await sleep(LAST_READ_MILLISECONDS);
    this.descriptor.stop();
    this.poller.destroy();
    closeSync(this.pair.master);
  }

  private async transit(): Promise<Transit> {
    if (!this.client?.takesOutput) return NOTHING_IN_TRANSIT;
    return { isAtRisk: await hasUnreadOutput(this.pair.pty, this.pollerClass), remaining: this.descriptor.unwritten };
  }

  private write(bytes: Uint8Array): Promise<void> | undefined {
    this.lookForClient();
    const { client } = this;
    if (!client?.takesOutput) return undefined;
    this.writing = this.writing
      .then(() => (client.takesOutput ? this.descriptor.write(bytes) : undefined))
      .catch(() => void (client.takesOutput = false));
    return this.writing;
  }

  /** A read fails while the terminal is not open and nothing that was written to it is left. */
  private lookForClient(): void {
    if (this.client) return;
    try {
      void this.serve(this.descriptor.readNow());
    } catch {
      // Nobody is there.
    }
  }

  private async serve(first: Uint8Array): Promise<void> {
    const client = { takesOutput: true };
    this.client = client;
    this.writing = this.writing.then(() => keepRaw(this.pair.pty));
    this.owner.setPeers(1);
    try {
      for (let bytes = first; ; bytes = await this.descriptor.read()) {
        await this.tap.send(bytes);
        // One client may have left its input behind, and another come since.
        client.takesOutput = true;
      }
    } catch {
      client.takesOutput = false;
      this.client = undefined;
      this.owner.setPeers(0);
    }
  }
}

export async function openPty(spec: PtySpec, owner: LinkOwner): Promise<Link> {
  if (process.platform === 'win32') throw new Error('Windows has no pseudo-terminals. Use telnet or TCP instead.');
  const pair = await openPair();
  try {
    const pollerClass = await makeRaw(pair.pty);
    const name = `${owner.name}-${spec.guestPort ?? 0}`;
    const link = spec.link === undefined ? defaultLink(name, pair.pty) : resolve(owner.folder, spec.link);
    const removeLink = makeLink(link, pair.pty);
    const master = new Master(pair, pollerClass, owner);
    return {
      address: `${link} (${pair.pty})`,
      close: () => {
        removeLink();
        return master.close();
      },
    };
  } catch (error) {
    closeSync(pair.master);
    throw error;
  } finally {
    closeSync(pair.slave);
  }
}
