import { setImmediate as nextTurn } from 'node:timers/promises';
import { CHUNK_BYTES, type Content } from './content';
import type { Snapshot } from './format/description';

const REPORT_MILLISECONDS = 100;

/** Follows a long save, export or import, and can end it. */
export interface Watch {
  /** Once it is aborted the work fails, and tidies up as after any failure. */
  readonly signal?: AbortSignal;
  /** The share that is done, from 0 to 1. It comes some ten times a second, and not at all for brief work. */
  readonly onProgress?: (fraction: number) => void;
}

/** The same snapshot, for work that reads all of its parts. */
export function watched(snapshot: Snapshot, { signal, onProgress }: Watch = {}): Snapshot {
  const total = [...snapshot.parts.values()].reduce((sum, { size }) => sum + size, 0);
  const reached = new Map<string, number>();
  let reportedAt = performance.now();

  async function reach(name: string, offset: number): Promise<void> {
    reached.set(name, Math.max(offset, reached.get(name) ?? 0));
    if (performance.now() - reportedAt >= REPORT_MILLISECONDS) {
      onProgress?.([...reached.values()].reduce((sum, bytes) => sum + bytes) / Math.max(total, 1));
      await nextTurn(); // A signal from the terminal arrives only between turns.
      reportedAt = performance.now();
    }
    signal?.throwIfAborted();
  }

  const watch = (name: string, content: Content): Content => ({
    size: content.size,
    async *chunks() {
      for await (const chunk of content.chunks()) {
        await reach(name, chunk.index * CHUNK_BYTES);
        yield chunk;
      }
      await reach(name, content.size);
    },
  });
  return { ...snapshot, parts: new Map([...snapshot.parts].map(([name, content]) => [name, watch(name, content)])) };
}
