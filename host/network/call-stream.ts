import { Duplex } from 'node:stream';

export type CallEvent =
  | { readonly kind: 'data'; readonly bytes: Uint8Array }
  /** There is room for the next `data`. */
  | { readonly kind: 'taken' }
  | { readonly kind: 'end' }
  | { readonly kind: 'reset' };

/** One end of a connection between the main thread and the guest's network, which lives in the worker. */
export class CallStream extends Duplex {
  private afterWrite?: () => void;
  private owesTaken = false;

  constructor(private readonly post: (event: CallEvent) => void) {
    super();
  }

  /** Takes what the other end has posted. */
  handle(event: CallEvent): void {
    switch (event.kind) {
      case 'data':
        this.owesTaken = true;
        if (this.push(event.bytes)) this._read();
        return;
      case 'taken':
        return this.afterWrite?.();
      case 'end':
        return void this.push(null);
      case 'reset':
        return void this.destroy(new Error('The connection was reset'));
    }
  }

  resetAndDestroy(): void {
    this.destroy();
  }

  override _read(): void {
    if (!this.owesTaken) return;
    this.owesTaken = false;
    this.post({ kind: 'taken' });
  }

  override _writev(chunks: { chunk: Buffer }[], done: () => void): void {
    this.afterWrite = done;
    // A copy, since posting a view would clone all of the pool behind a Node buffer.
    this.post({ kind: 'data', bytes: new Uint8Array(Buffer.concat(chunks.map(({ chunk }) => chunk))) });
  }

  override _final(done: () => void): void {
    this.post({ kind: 'end' });
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (!this.readableEnded || !this.writableFinished) this.post({ kind: 'reset' });
    done(error);
  }
}
