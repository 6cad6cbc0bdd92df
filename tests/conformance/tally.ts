import type { Difference, Explanation } from './suite';

const KEPT_DIFFERENCES = 1000;

function increment(counts: Map<string, number>, key: string): void {
  counts.set(key, (counts.get(key) ?? 0) + 1);
}

function sum(counts: Map<string, number>): number {
  return [...counts.values()].reduce((total, count) => total + count, 0);
}

/** Counts a suite's cases. */
export class Tally {
  agreed = 0;
  unexplained = 0;
  /** The first of the unexplained. */
  readonly differences: Difference[] = [];
  /** Counts, by reason. */
  readonly explainedBy = new Map<string, number>();
  readonly leftOutBy = new Map<string, number>();

  constructor(private readonly explanations: readonly Explanation[] = []) {}

  get explained(): number {
    return sum(this.explainedBy);
  }

  get cases(): number {
    return this.agreed + this.explained + this.unexplained;
  }

  compare(name: string, expected: string, actual: string): void {
    if (expected === actual) this.agree();
    else this.differ({ name, expected, actual });
  }

  agree(count = 1): void {
    this.agreed += count;
  }

  differ(difference: Difference): void {
    const explanation = this.explanations.find(({ covers }) => covers(difference));
    if (explanation) increment(this.explainedBy, explanation.reason);
    else if (++this.unexplained <= KEPT_DIFFERENCES) this.differences.push(difference);
  }

  /** A case that cannot be run at all. The report says why. */
  leaveOut(reason: string): void {
    increment(this.leftOutBy, reason);
  }
}
