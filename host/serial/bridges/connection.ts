import type { Socket } from 'node:net';
import { transitOf } from '../../delivery';
import type { SerialTap } from '../hub';
import { readFrom, writeTo } from '../streams';
import { whileProgressing } from './deadline';
import { HttpGuard } from './http-guard';
import type { LinkOwner } from './link';
import { Telnet, TELNET_BREAK } from './telnet';

const KEEP_ALIVE_MILLISECONDS = 10_000;
/** A client that has finished sending, as `nc -N` does, gets output until the guest has been silent for this long. */
const LINGER_MILLISECONDS = 5000;
/** A peer that goes on sending after our end is still reading, perhaps, and is given this long to close. */
const MOST_CLOSING_MILLISECONDS = 10_000;

export interface ConnectionOptions {
  readonly protocol: 'tcp' | 'telnet';
  readonly role: 'server' | 'client';
  readonly owner: LinkOwner;
}

/** One socket, joined to the guest's port until it closes. */
export class Connection {
  /** The peer has stopped sending, or is gone. */
  readonly hungUp: Promise<void>;
  readonly closed: Promise<void>;
  private readonly tap: SerialTap;
  private readonly telnet?: Telnet;
  private readonly stopReading: () => void;
  private isBreaking = false;
  private receivingBytes = 0;

  constructor(
    private readonly socket: Socket,
    { protocol, role, owner }: ConnectionOptions,
  ) {
    socket.setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_MILLISECONDS);
    // Every error is followed by `close`.
    socket.on('error', () => undefined);
    this.closed = new Promise((done) => socket.once('close', () => done()));
    this.hungUp = Promise.race([this.closed, new Promise<void>((done) => socket.once('end', done))]);
    if (protocol === 'telnet') {
      this.telnet = new Telnet(role);
      socket.write(this.telnet.greeting());
    }
    this.tap = owner.attach({
      write: (bytes) => (socket.writable ? writeTo(socket, this.telnet?.encode(bytes) ?? bytes) : undefined),
      transit: () => transitOf(socket),
      setSignals: (signals) => this.setBreak(signals.break),
    });
    const guard = role === 'server' ? this.guard(owner) : undefined;
    this.stopReading = readFrom(socket, (bytes) => (guard ? guard.take(bytes) : this.receive(bytes)));
    socket.on('timeout', () => socket.writableLength === 0 && socket.end());
    socket.once('end', () => socket.setTimeout(LINGER_MILLISECONDS));
    socket.once('close', () => {
      void guard?.stopWaiting();
      this.tap.detach();
    });
  }

  /** Input that has come, and waits for the guest to read. */
  get waitingBytes(): number {
    return this.receivingBytes > 0 ? this.receivingBytes + this.socket.readableLength : 0;
  }

  /** Hangs up, and throws away its input that waits. */
  drop(): void {
    this.tap.discardInput();
    this.tap.detach();
    this.socket.destroy();
  }

  async close(): Promise<void> {
    this.tap.detach();
    this.stopReading();
    // Closing a socket with input unread resets it, and the peer would lose the last output.
    this.socket.resume().end();
    const deadline = performance.now() + MOST_CLOSING_MILLISECONDS;
    await whileProgressing(this.closed, () => (performance.now() < deadline ? this.socket.bytesRead : 0));
    this.socket.destroy();
  }

  private guard(owner: LinkOwner): HttpGuard {
    return new HttpGuard(
      (bytes) => this.receive(bytes),
      () => {
        this.socket.destroy();
        owner.warn('Dropped a connection that opened with an HTTP request, as one from a web page would.');
      },
    );
  }

  private async receive(bytes: Uint8Array): Promise<void> {
    this.receivingBytes += bytes.length;
    await this.passOn(bytes);
    this.receivingBytes -= bytes.length;
  }

  private async passOn(bytes: Uint8Array): Promise<void> {
    if (!this.telnet) return this.tap.send(bytes);
    const { input, reply } = this.telnet.decode(bytes);
    const waits = input.map((item) => (item === 'break' ? this.tap.sendBreak() : this.tap.send(item)));
    if (reply.length > 0 && this.socket.writable) waits.push(writeTo(this.socket, reply));
    await Promise.all(waits);
  }

  private setBreak(isBreaking: boolean): void {
    const begins = isBreaking && !this.isBreaking;
    this.isBreaking = isBreaking;
    const { socket, telnet } = this;
    if (begins && telnet && socket.writable && !socket.writableNeedDrain) socket.write(TELNET_BREAK);
  }
}
