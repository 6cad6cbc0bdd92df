import type { EngineName } from '../../core/cpu/processor';
import type { Tally } from './tally';

/** A case on which the oracle and Trente disagree. */
export interface Difference {
  /** The case, with all that is needed to run it again by hand. */
  readonly name: string;
  readonly expected: string;
  readonly actual: string;
}

/** Why some differences are no fault of Trente's. It should cover as little as it can. */
export interface Explanation {
  readonly reason: string;
  covers(difference: Difference): boolean;
}

export interface Settings {
  readonly engine: EngineName;
  /** Runs only a slice of a few seconds, as `npm test` does. */
  readonly quick: boolean;
  /** A 32-bit number other than zero. The same seed gives the same cases. */
  readonly seed: number;
}

/** What a suite is given. */
export interface Run extends Settings {
  readonly tally: Tally;
  /** An empty folder, removed afterwards. */
  readonly scratch: string;
}

/** One row of the table. */
export interface Suite {
  /** Words joined by hyphens, the most general first: `fpu` selects `fpu-glibc` too. */
  readonly name: string;
  readonly subject: string;
  readonly oracle: string;
  /** The Debian packages that it needs. */
  readonly packages: readonly string[];
  /** For a suite whose whole run may outlast the hour that a long test is given. */
  readonly longestSeconds?: number;
  /** The first that covers a difference counts. */
  readonly explanations?: readonly Explanation[];
  run(run: Run): Promise<void>;
}
