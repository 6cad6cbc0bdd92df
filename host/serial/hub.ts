import type { InputSignals, LineSettings, OutputSignals } from '../../core/backends';
import { awaitDelivery, NOTHING_IN_TRANSIT, type Patience, type Transit } from '../delivery';
import { History } from './history';
import { InputQueue } from './input-queue';
import { STRAPPED_SIGNALS, type GuestEvent, type HostEvent } from './messages';

/** A watcher this far behind misses output rather than hold the guest back or grow without bound. */
export const WATCHER_BACKLOG_BYTES = 16 * 1024 * 1024;
/** A waiting write takes memory, however short it is. */
export const WATCHER_BACKLOG_WRITES = 64 * 1024;

/** Whatever takes a port's output. Calls come in the order in which the guest acted. */
export interface SerialConsumer {
  /** Such as "standard output". A consumer that has one is owed all output, and what it does not get is a loss. */
  readonly name?: string;
  /** The bytes count against the guest's output buffer until a returned promise settles. */
  write(bytes: Uint8Array): void | Promise<void>;
  /** Bytes that it has passed on, but that its far end has yet to read. */
  transit?(): Promise<Transit>;
  /** A snapshot was loaded, and this is the output that led up to it. */
  replace?(history: Uint8Array): void;
  setSignals?(signals: OutputSignals): void;
  setLineSettings?(settings: LineSettings): void;
  /** It was too far behind to be given this many bytes, and could not hold the guest back. */
  missed?(count: number): void;
}

/** A consumer's hold on a port. */
export interface SerialTap {
  /** Resolves when there is room for more. Input waits for a machine that has not started. */
  send(bytes: Uint8Array): Promise<void>;
  sendBreak(): void;
  /** Takes back what it has sent that still waits for room. */
  discardInput(): void;
  setSignals(signals: InputSignals): void;
  detach(): void;
}

interface Attachment {
  readonly consumer: SerialConsumer;
  readonly isWatcher: () => boolean;
  backlog: number;
  writes: number;
  signals?: InputSignals;
}

/** The main thread's end of one guest port: every consumer gets all output, and their input is merged. */
export class SerialHub {
  /** A sentence for each consumer that has lost output. */
  readonly losses = new Set<string>();
  private readonly attachments = new Set<Attachment>();
  private readonly recent = new History();
  private readonly input = new InputQueue();
  private post: ((event: HostEvent) => void) | undefined;
  private outputCount = 0;
  private unacknowledged = 0;
  private consolesWatch = false;
  private guestRunsFree = false;
  private guestSignals: OutputSignals | undefined;
  private guestSettings: LineSettings | undefined;
  private drainWaiters: (() => void)[] = [];

  get counts(): { fromGuest: number; toGuest: number } {
    return { fromGuest: this.outputCount, toGuest: this.input.taken };
  }

  /** Some consumer, other than a watcher, has yet to take output. */
  get isBehind(): boolean {
    return this.longestBacklog() > 0;
  }

  history(): Uint8Array {
    return this.recent.read();
  }

  restoreHistory(history: Uint8Array): void {
    this.recent.replace(history);
    for (const { consumer } of this.attachments) consumer.replace?.(this.history());
  }

  /** A consumer that only watches sends nothing and never holds the guest back. */
  attach(consumer: SerialConsumer, { watchOnly = false }: { watchOnly?: boolean } = {}): SerialTap {
    return this.add({ consumer, isWatcher: () => watchOnly, backlog: 0, writes: 0 });
  }

  /** Attaches a window's console, which follows `setConsolesWatchOnly`. */
  attachConsole(consumer: SerialConsumer): SerialTap {
    return this.add({ consumer, isWatcher: () => this.consolesWatch, backlog: 0, writes: 0 });
  }

  setConsolesWatchOnly(watchOnly: boolean): void {
    this.consolesWatch = watchOnly;
    this.acknowledge();
  }

  /** While it runs free, output waits for a slow consumer as it does for a watcher. */
  setGuestRunsFree(runsFree: boolean): void {
    this.guestRunsFree = runsFree;
    this.acknowledge();
  }

  /** Resolves once every consumer but the watchers has taken all output so far. */
  drained(): Promise<void> {
    return this.isBehind ? new Promise((done) => this.drainWaiters.push(done)) : Promise.resolve();
  }

  /** For a guest that has stopped. Waits for the far ends that are owed output, and notes those that do not take it. */
  async deliver(patience: () => Patience): Promise<void> {
    const serve = async (attachment: Attachment): Promise<void> => {
      if (attachment.consumer.name === undefined) return;
      if (!(await awaitDelivery(() => this.transitTo(attachment), patience))) this.noteLoss(attachment.consumer.name);
    };
    await Promise.all([...this.attachments].map(serve));
  }

  noteLoss(name: string): void {
    this.losses.add(`${name} did not take all of the guest's output`);
  }

  connect(post: (event: HostEvent) => void): void {
    this.post = post;
    this.unacknowledged = 0;
    this.postSignals();
    this.input.connect(post);
  }

  disconnect(): void {
    this.post = this.guestSignals = this.guestSettings = undefined;
    this.input.disconnect();
  }

  handle(event: GuestEvent): void {
    switch (event.kind) {
      case 'output':
        this.distribute(event.bytes);
        return;
      case 'inputTaken':
        this.input.acknowledge(event.count);
        return;
      case 'signals':
        this.guestSignals = event.signals;
        for (const { consumer } of this.attachments) consumer.setSignals?.(event.signals);
        return;
      case 'lineSettings':
        this.guestSettings = event.settings;
        for (const { consumer } of this.attachments) consumer.setLineSettings?.(event.settings);
        return;
    }
  }

  private add(attachment: Attachment): SerialTap {
    const maySend = (): boolean => this.attachments.has(attachment) && !attachment.isWatcher();
    this.attachments.add(attachment);
    if (this.guestSettings) attachment.consumer.setLineSettings?.(this.guestSettings);
    if (this.guestSignals) attachment.consumer.setSignals?.(this.guestSignals);
    return {
      send: (bytes) => (maySend() ? this.input.add(bytes, attachment) : Promise.resolve()),
      sendBreak: () => {
        if (maySend()) void this.input.add('break', attachment);
      },
      discardInput: () => this.input.discard(attachment),
      setSignals: (signals) => {
        if (!maySend()) return;
        attachment.signals = signals;
        this.postSignals();
      },
      detach: () => {
        this.attachments.delete(attachment);
        if (attachment.signals) this.postSignals();
        this.acknowledge();
      },
    };
  }

  private distribute(bytes: Uint8Array): void {
    this.recent.append(bytes);
    this.outputCount += bytes.length;
    // A consumer attached by another's `write` finds these bytes in the history.
    for (const attachment of [...this.attachments]) this.give(attachment, bytes);
    this.unacknowledged += bytes.length;
    this.acknowledge();
  }

  private give(attachment: Attachment, bytes: Uint8Array): void {
    if (!this.attachments.has(attachment)) return;
    const isFarBehind = attachment.backlog >= WATCHER_BACKLOG_BYTES || attachment.writes >= WATCHER_BACKLOG_WRITES;
    if (isFarBehind && (this.guestRunsFree || attachment.isWatcher())) {
      attachment.consumer.missed?.(bytes.length);
      if (attachment.consumer.name !== undefined) this.noteLoss(attachment.consumer.name);
      return;
    }
    const written = attachment.consumer.write(bytes);
    if (!(written instanceof Promise)) return;
    const count = bytes.length;
    const settle = (): void => {
      attachment.backlog -= count;
      attachment.writes--;
      this.acknowledge();
    };
    attachment.backlog += count;
    attachment.writes++;
    written.then(settle, settle);
  }

  private async transitTo(attachment: Attachment): Promise<Transit> {
    if (!this.attachments.has(attachment)) return NOTHING_IN_TRANSIT;
    const { backlog, consumer } = attachment;
    const { isAtRisk, remaining } = (await consumer.transit?.()) ?? NOTHING_IN_TRANSIT;
    return { isAtRisk: isAtRisk || backlog > 0, remaining: remaining + backlog };
  }

  private longestBacklog(): number {
    let longest = 0;
    for (const { backlog, isWatcher } of this.attachments) if (!isWatcher()) longest = Math.max(longest, backlog);
    return longest;
  }

  private acknowledge(): void {
    const backlog = this.longestBacklog();
    const count = this.unacknowledged - (this.guestRunsFree ? 0 : backlog);
    if (count > 0) {
      this.unacknowledged -= count;
      this.post?.({ kind: 'outputTaken', count });
    }
    if (backlog === 0) for (const done of this.drainWaiters.splice(0)) done();
  }

  /** A line is high if any consumer that drives the lines holds it high. */
  private postSignals(): void {
    const driven = [...this.attachments].flatMap(({ signals }) => signals ?? []);
    const isHigh = (line: keyof InputSignals): boolean => driven.some((signals) => signals[line]);
    const merged = { dcd: isHigh('dcd'), cts: isHigh('cts'), dsr: isHigh('dsr') };
    this.post?.({ kind: 'signals', signals: driven.length > 0 ? merged : STRAPPED_SIGNALS });
  }
}
