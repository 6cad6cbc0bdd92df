import type { SerialConsumer } from '../../host/serial/hub';

interface Batch {
  readonly pieces: Uint8Array[];
  readonly releases: (() => void)[];
  isHistory: boolean;
}

/**
 * Carries a port's output to the page, one batch at a time. Bytes count against the guest's buffer until the page has
 * shown them, so a guest that prints without end goes at the console's pace.
 */
export class ConsoleFeed implements SerialConsumer {
  private next = emptyBatch();
  private inFlight?: Batch;

  /** A history takes the place of all that came before it. */
  constructor(private readonly send: (bytes: Uint8Array, isHistory: boolean) => void) {}

  write(bytes: Uint8Array): Promise<void> {
    return new Promise((release) => {
      this.next.pieces.push(bytes);
      this.next.releases.push(release);
      this.flush();
    });
  }

  replace(history: Uint8Array): void {
    this.next = { pieces: [history], releases: this.next.releases, isHistory: true };
    this.flush();
  }

  /** The page has shown the batch that it was sent. */
  shown(): void {
    for (const release of this.inFlight?.releases ?? []) release();
    this.inFlight = undefined;
    this.flush();
  }

  private flush(): void {
    if (this.inFlight || this.next.pieces.length === 0) return;
    const { pieces, isHistory } = (this.inFlight = this.next);
    this.next = emptyBatch();
    // A copy, or the whole of Node's buffer pool would go with it.
    this.send(new Uint8Array(Buffer.concat(pieces)), isHistory);
  }
}

function emptyBatch(): Batch {
  return { pieces: [], releases: [], isHistory: false };
}
