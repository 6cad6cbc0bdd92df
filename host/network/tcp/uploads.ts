import { awaitDelivery, HURRIED, NO_PATIENCE, PATIENT, type Patience, transitOf } from '../../delivery';
import type { Stream } from '../host-network';

/** While the machine runs on, nobody waits for the outcome. */
const IN_THE_BACKGROUND: Patience = { stalled: 120_000, total: Infinity };

export interface UploadLoss {
  readonly message: string;
  /** The guest had sent all of it. */
  readonly isFinished: boolean;
}

/**
 * The host's sockets whose guest is gone, but was told that its bytes had arrived. Each gets them all, or else a reset:
 * never an early end of file.
 */
export class Uploads {
  private readonly underWay = new Set<Promise<void>>();
  private phase: 'running' | 'closing' | 'abandoned' = 'running';

  constructor(private readonly onLoss: (loss: UploadLoss) => void) {}

  get size(): number {
    return this.underWay.size;
  }

  /** One that the guest had not finished ends in a reset in any case. */
  take(stream: Stream, isFinished: boolean): void {
    const upload = this.deliver(stream, isFinished).finally(() => this.underWay.delete(upload));
    this.underWay.add(upload);
  }

  async finish(): Promise<void> {
    if (this.phase === 'running') this.phase = 'closing';
    await Promise.all(this.underWay);
  }

  abandon(): void {
    this.phase = 'abandoned';
  }

  private async deliver(stream: Stream, isFinished: boolean): Promise<void> {
    const place = `port ${stream.remotePort} of ${stream.remoteAddress}`;
    const patience = (): Patience =>
      ({ running: IN_THE_BACKGROUND, closing: isFinished ? PATIENT : HURRIED, abandoned: NO_PATIENCE })[this.phase];
    // Closing a socket with input unread resets it.
    stream.resume();
    const isDelivered = await awaitDelivery(() => transitOf(stream), patience);
    // Node cannot reset a socket whose end has gone to the kernel. The kernel then sends the rest, or a reset.
    if (stream.destroyed || (isFinished && stream.writableLength === 0)) stream.destroy();
    else stream.resetAndDestroy();
    if (!isDelivered) this.onLoss({ message: `${place} did not take all that the guest sent it`, isFinished });
  }
}
