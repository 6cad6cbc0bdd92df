import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Trace } from '../../core/debug/debugger';
import type { TraceKind } from '../../core/debug/types';
import { reasonOf } from '../errors';
import { formatSize, GIB, KIB } from '../sizes';

const BATCH = 64 * KIB;
/** A trace of instructions grows by tens of megabytes a second. */
const LARGEST_TRACE = 2 * GIB;

/** Writes in the worker's own time, so a slow disk slows the guest and nothing piles up. */
export class TraceFile implements Trace {
  private readonly descriptor: number;
  private pending = '';
  private written = 0;

  constructor(
    public kinds: readonly TraceKind[],
    private readonly path: string,
    private readonly notify: (notice: string) => void,
  ) {
    try {
      this.descriptor = openSync(path, 'w');
    } catch (error) {
      throw new Error(`cannot write the trace ${path}: ${reasonOf(error)}`, { cause: error });
    }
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
      writeFileSync(this.descriptor, text);
      if (this.written >= LARGEST_TRACE) this.giveUp(`it has reached ${formatSize(LARGEST_TRACE)}`);
    } catch (error) {
      this.giveUp(reasonOf(error));
    }
  }

  close(): void {
    this.flush();
    closeSync(this.descriptor);
  }

  private giveUp(reason: string): void {
    this.kinds = [];
    this.notify(`the trace ${this.path} ends here: ${reason}`);
  }
}
