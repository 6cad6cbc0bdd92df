import { INPUT_BUFFER_BYTES, type HostEvent } from './messages';

interface Waiting {
  rest: Uint8Array | 'break';
  readonly sender: object;
  readonly done: () => void;
}

/** Input on its way to the guest, in the order sent. The worker never holds more than its buffer's worth. */
export class InputQueue {
  /** Bytes that the guest has read. */
  taken = 0;
  private waiting: Waiting[] = [];
  private room = 0;
  private post: ((event: HostEvent) => void) | undefined;

  connect(post: (event: HostEvent) => void): void {
    this.post = post;
    this.room = INPUT_BUFFER_BYTES;
    this.pump();
  }

  /** What one run of the machine left unread must not be typed at the next. */
  disconnect(): void {
    this.post = undefined;
    for (const { done } of this.waiting) done();
    this.waiting = [];
  }

  add(input: Uint8Array | 'break', sender: object): Promise<void> {
    if (input.length === 0 || (input === 'break' && this.waiting.at(-1)?.rest === 'break')) return Promise.resolve();
    return new Promise((done) => {
      this.waiting.push({ rest: input, sender, done });
      this.pump();
    });
  }

  discard(sender: object): void {
    for (const item of this.waiting) if (item.sender === sender) item.done();
    this.waiting = this.waiting.filter((item) => item.sender !== sender);
    this.pump();
  }

  acknowledge(count: number): void {
    this.taken += count;
    this.room += count;
    this.pump();
  }

  private pump(): void {
    while (this.post && this.waiting.length > 0) {
      const first = this.waiting[0];
      if (first.rest === 'break') {
        this.post({ kind: 'break' });
      } else {
        if (this.room === 0) return;
        // A copy, since posting a view would clone all of the pool behind a Node buffer.
        const bytes = new Uint8Array(first.rest.subarray(0, this.room));
        this.room -= bytes.length;
        first.rest = first.rest.subarray(bytes.length);
        this.post({ kind: 'input', bytes });
        if (first.rest.length > 0) return;
      }
      this.waiting.shift();
      first.done();
    }
  }
}
