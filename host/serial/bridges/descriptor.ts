import type { EventEmitter } from 'node:events';
import { readSync, writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '../../errors';

const READ_BYTES = 16 * 1024;
const [READABLE, WRITABLE] = [1, 2];
/** A terminal whose far end is gone claims to be writable, and takes nothing. */
const MOST_FALSE_WAKINGS = 20;
const FALSE_WAKING_MILLISECONDS = 10;

/** node-serialport's watcher of a file descriptor. */
export interface Poller extends EventEmitter {
  poll(events: number): void;
  stop(): void;
  destroy(): void;
}

/** Bytes to and from a terminal. One read and one write may wait at a time; each rejects when the far end is gone. */
export interface Channel {
  read(): Promise<Uint8Array>;
  write(bytes: Uint8Array): Promise<void>;
}

function unlessBlocked(transfer: () => number): number | undefined {
  try {
    return transfer();
  } catch (error) {
    if (codeOf(error) === 'EAGAIN' || codeOf(error) === 'EINTR') return undefined;
    throw error;
  }
}

/**
 * A terminal's descriptor on Unix, which must not block. node-serialport's own `read` spins for ever on a port that has
 * hung up, and its poller forgets a waiting read when it is asked for a write, and the other way round.
 */
export class Descriptor implements Channel {
  /** What is left of the write that is under way. */
  unwritten = 0;
  private readonly buffer = new Uint8Array(READ_BYTES);
  private readonly waiting = new Map<number, () => void>();
  private isStopped = false;

  constructor(
    private readonly fd: number,
    private readonly poller: Poller,
  ) {
    poller.on('readable', () => this.wake(READABLE));
    poller.on('writable', () => this.wake(WRITABLE));
  }

  /** What has arrived, which may be nothing. */
  readNow(): Uint8Array {
    this.checkOpen();
    const count = unlessBlocked(() => readSync(this.fd, this.buffer));
    if (count === 0) throw new Error('it hung up');
    return this.buffer.slice(0, count ?? 0);
  }

  /** Resolves when there is something to read, and leaves it there. */
  readable(): Promise<void> {
    return this.until(READABLE);
  }

  async read(): Promise<Uint8Array> {
    await this.readable();
    return this.readNow();
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let offset = 0, refusals = 0; offset < bytes.length;) {
      this.checkOpen();
      const count = unlessBlocked(() => writeSync(this.fd, bytes, offset)) ?? 0;
      offset += count;
      this.unwritten = bytes.length - offset;
      refusals = count > 0 ? 0 : refusals + 1;
      if (refusals > MOST_FALSE_WAKINGS) throw new Error('it hung up');
      if (refusals > 1) await sleep(FALSE_WAKING_MILLISECONDS);
      if (refusals > 0) await this.until(WRITABLE);
    }
  }

  /** Call it before the descriptor is closed. */
  stop(): void {
    this.isStopped = true;
    this.poller.stop();
  }

  private checkOpen(): void {
    if (this.isStopped) throw new Error('it is closed');
  }

  private until(event: number): Promise<void> {
    return new Promise((done) => {
      this.checkOpen();
      this.waiting.set(event, done);
      this.watch();
    });
  }

  private wake(event: number): void {
    const done = this.waiting.get(event);
    // The poller calls from outside Node's own callbacks, so promises settled here would wait for some other event.
    if (done) setImmediate(done);
    this.waiting.delete(event);
    if (!this.isStopped) this.watch();
  }

  private watch(): void {
    this.poller.poll([...this.waiting.keys()].reduce((events, event) => events | event, 0));
  }
}
