import { randomInt } from 'node:crypto';
import type { Endpoint } from '../addresses';
import type { Stream } from '../host-network';
import type { Link } from '../link';
import {
  buildTcp,
  distance,
  FLAG,
  isOpening,
  lengthOf,
  MAX_SEGMENT_BYTES,
  NO_DATA,
  resetFor,
  type Segment,
} from '../packets/tcp';
import { MAX_WINDOW, Receiver } from './receiver';
import { Sender } from './sender';
import { probeFor, type Trace } from './traces';
import type { Uploads } from './uploads';

/** In each direction, what may wait for a slow reader before the writer is held back. */
export const BUFFER_BYTES = 512 << 10;

const RETRY_MILLISECONDS = { first: 100, longest: 1600, idle: 60_000 };
/** About two minutes, for a guest that is still starting. */
const MAX_HANDSHAKE_TRIES = 80;

/**
 * - `dialling`: the guest has called, and the host's socket is connecting.
 * - `answering`: it has connected, and the guest has not yet acknowledged that.
 * - `calling`: a program on the host has connected to a forward, and the guest has not yet answered.
 * - `rejoining`: the guest was loaded with this connection, and has not yet said which byte it expects.
 */
type Phase = 'dialling' | 'answering' | 'calling' | 'rejoining' | 'open' | 'closed';

export interface Ends {
  readonly guest: Endpoint;
  readonly remote: Endpoint;
}

/** The guest's own call, or a connection that it was saved with. With neither, it is the guest that is called. */
export interface Origin {
  readonly opening?: Segment;
  readonly trace?: Trace;
}

/** Speaks TCP to the guest, in the name of the far end of one of the host's sockets. */
export class Connection {
  phase: Phase;
  /** False if it closed first. */
  readonly opened: Promise<boolean>;
  private markOpened: (isOpen: boolean) => void = () => undefined;
  private readonly sender = new Sender(randomInt(2 ** 32), (...segment) => this.emit(...segment));
  private readonly receiver = new Receiver(0);
  private guestFirst: number | undefined;
  private offeredWindow = MAX_WINDOW;
  private unfinishedWrites = 0;
  private timer: NodeJS.Timeout | undefined;
  /** Since the guest last acknowledged anything new. */
  private tries = 0;

  constructor(
    private readonly link: Link,
    private readonly ends: Ends,
    private readonly stream: Stream,
    private readonly uploads: Uploads,
    private readonly onClosed: () => void,
    { opening, trace }: Origin = {},
  ) {
    this.opened = new Promise((mark) => (this.markOpened = mark));
    this.phase = opening ? 'dialling' : 'calling';
    stream.on('error', () => this.abort());
    stream.on('data', (bytes) => this.offer(() => this.sender.write(bytes)));
    stream.on('end', () => this.offer(() => this.sender.end()));
    if (opening) {
      this.synchronise(opening);
      stream.on('connect', () => this.phase === 'dialling' && this.greet('answering'));
    } else if (trace) {
      this.sender.oldest = trace.sequence;
      this.receiver.next = trace.acknowledged;
      this.greet('rejoining');
    } else this.greet('calling');
  }

  get trace(): Trace {
    return { ...this.ends, sequence: this.sender.oldest, acknowledged: this.receiver.next };
  }

  /** Whether this is a call other than the one that made the connection: the guest has forgotten that one. */
  isSupersededBy(segment: Segment): boolean {
    return isOpening(segment) && this.phase !== 'calling' && segment.sequence !== this.guestFirst;
  }

  receive(segment: Segment): void {
    if (segment.flags & FLAG.RST) return this.takeReset(segment);
    if (this.phase === 'dialling' || !(segment.flags & FLAG.ACK)) return;
    if (this.phase === 'rejoining') return this.rejoin(segment);
    if (this.phase !== 'open' && !this.completeHandshake(segment)) return;
    const { sender, receiver } = this;
    const progressed = sender.acknowledge(segment);
    if (lengthOf(segment) > 0 && !(segment.flags & FLAG.SYN)) this.deliver(segment);
    // A bare acknowledgement is answered only if it is old, as a probe is.
    const owed = lengthOf(segment) > 0 || distance(receiver.next, segment.sequence) === -1;
    if (!sender.flush() && owed) this.acknowledge();
    if (sender.bufferedBytes < BUFFER_BYTES) this.stream.resume();
    if (progressed) this.restartTimer();
    this.closeIfDone();
  }

  /**
   * Resets the host's side, and tells the guest nothing. What the guest had finished sending is still delivered, and so
   * is an unfinished part if it is `owed`.
   */
  drop({ owed = false } = {}): void {
    if (this.phase === 'closed') return;
    const { stream, receiver } = this;
    const isSocket = this.phase === 'open' && stream.remotePort !== undefined;
    if (isSocket && (receiver.ended || owed)) this.uploads.take(stream, receiver.ended);
    // Node can reset neither a socket that is connecting nor one that is shutting down.
    else if (this.phase === 'dialling' || receiver.ended) stream.destroy();
    else stream.resetAndDestroy();
    this.close();
  }

  private abort(): void {
    if (this.phase === 'closed') return;
    this.emit(this.sender.next, FLAG.RST | FLAG.ACK, NO_DATA);
    // A guest that has lost some of what is in flight does not believe that reset.
    if (this.sender.next !== this.sender.oldest) this.link.send(buildTcp(probeFor(this.trace)));
    this.stream.destroy();
    this.close();
  }

  private takeReset({ sequence, acknowledged }: Segment): void {
    const ahead = distance(this.receiver.next, sequence);
    const meant = this.phase === 'calling' ? acknowledged === this.sender.oldest : Math.abs(ahead) <= MAX_WINDOW;
    if (meant) this.drop();
  }

  private synchronise(segment: Segment): void {
    this.guestFirst = segment.sequence;
    this.receiver.next = (segment.sequence + 1) >>> 0;
    this.sender.takeOptions(segment);
  }

  private greet(phase: Phase): void {
    this.phase = phase;
    this.retry();
  }

  private completeHandshake(segment: Segment): boolean {
    if (segment.acknowledged !== this.sender.oldest) {
      this.link.send(buildTcp(resetFor(segment)));
      return false;
    }
    if (this.phase === 'calling') {
      if (!(segment.flags & FLAG.SYN)) return false;
      this.synchronise(segment);
    }
    this.open();
    return true;
  }

  /** Bytes that were in flight at the save may have reached the guest. Its bare answer to the probe tells. */
  private rejoin(segment: Segment): void {
    if (lengthOf(segment) > 0) return;
    this.sender.oldest = segment.acknowledged;
    this.open();
    this.acknowledge();
    this.receive(segment);
  }

  private open(): void {
    this.phase = 'open';
    this.restartTimer();
    this.markOpened(true);
  }

  private offer(change: () => void): void {
    if (this.phase === 'closed') return;
    const wasWaiting = this.sender.waiting;
    change();
    if (this.sender.bufferedBytes >= BUFFER_BYTES) this.stream.pause();
    if (this.phase !== 'open') return;
    this.sender.flush();
    if (!wasWaiting) this.restartTimer();
  }

  private deliver(segment: Segment): void {
    if (this.receiver.ended || (this.window === 0 && segment.data.length > 0)) return;
    for (const bytes of this.receiver.accept(segment)) {
      this.unfinishedWrites++;
      this.stream.write(bytes, () => this.afterWrite());
    }
    if (this.receiver.ended) this.stream.end();
  }

  private afterWrite(): void {
    this.unfinishedWrites--;
    if (this.phase !== 'open') return;
    if (this.offeredWindow < MAX_WINDOW / 2 && this.window >= MAX_WINDOW / 2) this.acknowledge();
    this.closeIfDone();
  }

  private get window(): number {
    return Math.max(0, Math.min(MAX_WINDOW, BUFFER_BYTES - this.stream.writableLength));
  }

  private acknowledge(): void {
    this.emit(this.sender.next, FLAG.ACK, NO_DATA);
  }

  private emit(sequence: number, flags: number, data: Buffer): void {
    const { remote: from, guest: to } = this.ends;
    const window = (this.offeredWindow = this.window);
    const segmentSize = flags & FLAG.SYN ? MAX_SEGMENT_BYTES : undefined;
    this.link.send(
      buildTcp({ from, to, sequence, acknowledged: this.receiver.next, flags, window, segmentSize, data }),
    );
  }

  private restartTimer(): void {
    this.tries = 0;
    this.setTimer();
  }

  private setTimer(): void {
    const { first, longest, idle } = RETRY_MILLISECONDS;
    const delay = this.phase === 'open' && !this.sender.waiting ? idle : Math.min(first * 2 ** this.tries, longest);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => (this.link.backlogged ? this.setTimer() : this.retry()), delay).unref();
  }

  /** An open connection is never given up, since the guest may be paused for days. One that it forgot, it resets. */
  private retry(): void {
    if (this.phase === 'open' || this.phase === 'rejoining') {
      if (!this.sender.repair()) this.link.send(buildTcp(probeFor(this.trace)));
    } else if (this.tries < MAX_HANDSHAKE_TRIES) {
      this.emit(this.sender.oldest - 1, this.phase === 'calling' ? FLAG.SYN : FLAG.SYN | FLAG.ACK, NO_DATA);
    } else return this.drop();
    this.setTimer();
    this.tries++;
  }

  /** Both sides have ended, so the socket closes by itself. */
  private closeIfDone(): void {
    if (this.receiver.ended && this.sender.finished && this.unfinishedWrites === 0) this.close();
  }

  private close(): void {
    this.phase = 'closed';
    clearTimeout(this.timer);
    this.markOpened(false);
    this.onClosed();
  }
}
