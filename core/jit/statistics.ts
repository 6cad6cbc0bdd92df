import type { Row } from '../cpu/table/row';

/** What the compiler has done, and what it has left to the interpreter. */
export class Statistics {
  modules = 0;
  regions = 0;
  compiledInstructions = 0;
  /** The most nanoseconds that the guest was held up for one module, or 0 on the counted clock. */
  longestStall = 0;
  /** Accesses that missed the translation cache. */
  misses = 0;

  private readonly handedOver = new Map<Row, { count: number }>();

  /** How often each instruction was handed to the interpreter: most often first. */
  get fallbacks(): [name: string, count: number][] {
    const counts = new Map<string, number>();
    for (const [{ name }, { count }] of this.handedOver) counts.set(name, (counts.get(name) ?? 0) + count);
    return [...counts].sort(([, a], [, b]) => b - a);
  }

  noteFallback(row: Row): void {
    const tally = this.handedOver.get(row);
    if (tally === undefined) this.handedOver.set(row, { count: 1 });
    else tally.count++;
  }
}
