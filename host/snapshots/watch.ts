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
  /** How often the work reads the snapshot, if more than once. */
  readonly passes?: number;
}

/** The same snapshot, for work that reads all of its parts. */
export function watched(snapshot: Snapshot, { signal, onProgress, passes = 1 }: Watch = {}): Snapshot {
  const total = [...snapshot.parts.values()].reduce((sum, { size }) => sum + size, 0);
  let done = 0;
  let reportedAt = performance.now();

  async function advance(bytes: number): Promise<void> {
    done += bytes;
    if (performance.now() - reportedAt >= REPORT_MILLISECONDS) {
      onProgress?.(Math.min(1, done / Math.max(total * passes, 1)));
      await nextTurn(); // A signal from the terminal arrives only between turns.
      reportedAt = performance.now();
    }
    signal?.throwIfAborted();
  }

  const watch = (content: Content): Content => ({
    size: content.size,
    async *chunks() {
      let reached = 0;
      for await (const chunk of content.chunks()) {
        await advance(chunk.index * CHUNK_BYTES - reached);
        reached = chunk.index * CHUNK_BYTES;
        yield chunk;
      }
      await advance(content.size - reached);
    },
  });
  return { ...snapshot, parts: new Map([...snapshot.parts].map(([name, content]) => [name, watch(content)])) };
}
