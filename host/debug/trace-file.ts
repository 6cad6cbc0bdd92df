import { writeFileSync } from 'node:fs';
import type { Trace } from '../../core/debug/debugger';
import type { TraceKind } from '../../core/debug/types';
import { reasonOf } from '../errors';
import { formatSize, GIB, KIB } from '../sizes';
import type { Door } from '../storage/door';
import { claimStream, type OutputStream } from '../storage/stream';

const BATCH = 64 * KIB;
/** A trace of instructions grows by tens of megabytes a second. */
const LARGEST_TRACE = 2 * GIB;

/** Writes in the worker's own time, so a slow disk slows the guest and nothing piles up. */
export class TraceFile implements Trace {
  private readonly stream: OutputStream;
  private pending = '';
  private written = 0;

  constructor(
    public kinds: readonly TraceKind[],
    private readonly path: string,
    door: Door,
    private readonly notify: (notice: string) => void,
  ) {
    try {
      this.stream = claimStream(path, door);
    } catch (error) {
      throw new Error(`cannot write the trace ${path}: ${reasonOf(error)}`, { cause: error });
    }
  }

  /** Drops an earlier trace, now that the machine has started. */
  begin(): void {
    this.stream.begin();
  }

  write(line: string): void {
    this.pending += `${line}\n`;
    if (this.pending.length >= BATCH) this.flush();
  }

  flush(): void {
    const text = this.pending;
    if (text === '') return;
    this.pending = '';
    this.written += text.length;
    try {
      this.begin();
      writeFileSync(this.stream.descriptor, text);
      if (this.written >= LARGEST_TRACE) this.giveUp(`it has reached ${formatSize(LARGEST_TRACE)}`);
    } catch (error) {
      this.giveUp(reasonOf(error));
    }
  }

  close(): void {
    this.flush();
    this.stream.close();
  }

  private giveUp(reason: string): void {
    this.kinds = [];
    this.notify(`the trace ${this.path} ends here: ${reason}`);
  }
}
