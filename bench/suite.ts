import type { Command, OptionValues } from 'commander';

export interface SuiteOptions {
  /** Shows in seconds that the suite works. Its figures then mean little. */
  readonly quick: boolean;
}

/** One part of `npm run bench`. It prints its own figures, and throws if a result is wrong or a tool is missing. */
export interface Suite<Options = OptionValues> {
  readonly name: string;
  readonly description: string;
  addOptions?(command: Command): void;
  run(options: SuiteOptions & Options): Promise<void>;
}

/** Parses the value of a suite's option. */
export function positive(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new Error('Give a number above 0.');
}
