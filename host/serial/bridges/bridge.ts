import { codeOf, messageOf } from '../../errors';
import type { BridgeSpec } from '../../machine-file/bridge-schema';
import type { SerialConsumer, SerialHub, SerialTap } from '../hub';
import { OUTPUT_BUFFER_BYTES } from '../messages';
import { openDevice } from './device';
import { LastingFlag } from './lasting-flag';
import type { BridgeHome, Link, LinkOwner } from './link';
import { openLog } from './log-file';
import { openNetwork } from './network';
import { openPty } from './pty';
import { placeOf, takesClients } from './words';

const RETRY_MILLISECONDS = 500;

export interface BridgeStatus {
  /** `waiting`: open, with nobody at the far end. `retrying`: it cannot be opened at present, for `problem`. */
  readonly state: 'closed' | 'waiting' | 'connected' | 'retrying';
  readonly address?: string;
  readonly peers: number;
  readonly problem?: string;
  readonly warnings: readonly string[];
  /** Someone has been at the far end. */
  readonly hasHadPeer: boolean;
  /** The guest waits, since the far end does not take its output. */
  readonly holdsGuest: boolean;
  /** The far end waits, since the guest does not read its input. */
  readonly waitsForGuest: boolean;
  /** Bytes passed on, since the bridge was made. */
  readonly fromGuest: number;
  readonly toGuest: number;
  /** Output that a log or a watcher was too far behind to be given. */
  readonly missed: number;
}

function openLink(spec: BridgeSpec, owner: LinkOwner): Promise<Link> {
  if (spec.kind === 'device') return openDevice(spec, owner);
  if (spec.kind === 'pty') return openPty(spec, owner);
  return spec.kind === 'file' ? openLog(spec, owner) : openNetwork(spec, owner);
}

/** One tie between a guest port and the host. It mends itself when its far end goes and returns. */
export class Bridge {
  private link?: Link;
  private peers = 0;
  private hasHadPeer = false;
  private problem?: string;
  private warning?: string;
  private readonly counts = { fromGuest: 0, toGuest: 0, missed: 0 };
  /** What is on its way, for each far end that can make the guest wait or be made to. */
  private readonly traffic = new Set<{ unwrittenBytes: number; waitingSends: number }>();
  private readonly holdsGuest = new LastingFlag(
    () => [...this.traffic].some(({ unwrittenBytes }) => unwrittenBytes >= OUTPUT_BUFFER_BYTES),
    () => this.changed(),
  );
  private readonly waitsForGuest = new LastingFlag(
    () => [...this.traffic].some(({ waitingSends }) => waitingSends > 0),
    () => this.changed(),
  );
  private hasOpened = false;
  private isClosed = false;
  private retryTimer?: NodeJS.Timeout;
  /** The opening or closing of a link that is under way. */
  private work: Promise<unknown> = Promise.resolve();

  /** `changed` is called for every change of status but that of the counts. */
  constructor(
    readonly spec: BridgeSpec,
    private readonly hub: SerialHub,
    private readonly home: BridgeHome,
    private readonly changed: () => void,
  ) {}

  get status(): BridgeStatus {
    const { link, peers, problem, hasHadPeer } = this;
    const always = {
      ...this.counts,
      hasHadPeer,
      holdsGuest: link !== undefined && this.holdsGuest.value,
      waitsForGuest: link !== undefined && this.waitsForGuest.value,
    };
    if (!link) return { ...always, state: problem ? 'retrying' : 'closed', peers: 0, problem, warnings: [] };
    const warnings = [link.warning, this.warning].filter((warning) => warning !== undefined);
    return { ...always, state: peers > 0 ? 'connected' : 'waiting', address: link.address, peers, warnings };
  }

  /** Tries once, and rejects with the cause. */
  open(): Promise<void> {
    const opening = this.work.then(() => (this.isClosed ? undefined : this.openLink()));
    this.work = opening.catch(() => undefined);
    return opening;
  }

  /** Tries once, and after a failure goes on trying in the background. */
  keepOpen(): Promise<void> {
    return this.open().catch((error: unknown) => this.retry(messageOf(error)));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.retryTimer);
    await this.work;
    const { link } = this;
    this.link = this.problem = undefined;
    await link?.close();
  }

  private async openLink(): Promise<void> {
    let link: Link | undefined = undefined;
    let earlyProblem: string | undefined;
    this.peers = 0;
    this.warning = undefined;
    link = await openLink(this.spec, {
      ...this.home,
      isReopening: this.hasOpened,
      attach: (consumer) => this.attach(consumer),
      inputTaken: () => this.hub.counts.toGuest,
      noteLoss: () => this.noteLoss(),
      setPeers: (count) => {
        this.hasHadPeer ||= count > 0;
        this.change(() => (this.peers = count));
      },
      warn: (message) => this.change(() => (this.warning = message)),
      lose: (problem) => (link ? this.lose(link, problem) : (earlyProblem ??= problem)),
    });
    this.link = link;
    this.hasOpened = true;
    this.problem = undefined;
    if (earlyProblem) this.lose(link, earlyProblem);
    else this.changed();
  }

  /** What a loss of output is put down to. One that only watches is owed none. */
  private get readerName(): string | undefined {
    const { spec, link } = this;
    if (spec.kind !== 'file' && spec.watchOnly) return undefined;
    return `${takesClients(spec) ? 'a client of the' : 'the'} ${placeOf(spec, link?.address)}`;
  }

  private noteLoss(): void {
    if (this.readerName !== undefined) this.hub.noteLoss(this.readerName);
  }

  private change(action: () => unknown): void {
    action();
    if (this.link) this.changed();
  }

  private lose(link: Link, problem: string): void {
    if (link !== this.link) return;
    this.link = undefined;
    this.work = this.work.then(() => link.close());
    this.retry(problem);
  }

  private retry(problem: string): void {
    if (this.isClosed) return;
    this.retryTimer = setTimeout(() => void this.keepOpen(), RETRY_MILLISECONDS);
    if (problem === this.problem) return;
    this.problem = problem;
    this.changed();
  }

  private attach(consumer: SerialConsumer): SerialTap {
    const { spec, counts } = this;
    const watchOnly = spec.kind === 'file' || spec.watchOnly;
    const traffic = { unwrittenBytes: 0, waitingSends: 0 };
    const note = (change: () => unknown): void => {
      change();
      this.holdsGuest.check();
      this.waitsForGuest.check();
    };
    const counted: SerialConsumer = {
      ...consumer,
      name: this.readerName,
      write: (bytes) => {
        const written = consumer.write(bytes);
        if (!(written instanceof Promise)) return undefined;
        note(() => (traffic.unwrittenBytes += bytes.length));
        // A log that cannot be written loses output. A pipe whose reader has gone is only unplugged.
        if (spec.kind === 'file') written.catch((error: unknown) => codeOf(error) !== 'EPIPE' && this.noteLoss());
        return written
          .then(() => void (counts.fromGuest += bytes.length))
          .finally(() => note(() => (traffic.unwrittenBytes -= bytes.length)));
      },
      missed: (count) => {
        if (counts.missed === 0) this.change(() => (this.warning = 'It fell too far behind, and has missed output.'));
        counts.missed += count;
      },
    };
    const tap = this.hub.attach(counted, { watchOnly });
    if (watchOnly) return tap;
    this.traffic.add(traffic);
    return {
      ...tap,
      send: async (bytes) => {
        note(() => traffic.waitingSends++);
        await tap.send(bytes);
        counts.toGuest += bytes.length;
        note(() => traffic.waitingSends--);
      },
      detach: () => {
        note(() => this.traffic.delete(traffic));
        tap.detach();
      },
    };
  }
}
