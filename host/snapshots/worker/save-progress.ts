const REPORT_MILLISECONDS = 100;

/** Some of a save's work, in chunks. */
export interface Tally {
  readonly total: number;
  done(): number;
}

/** Tells the share of a save that is done, which never falls, for as long as `save` takes. A brief one tells nothing. */
export async function withProgress<Result>(
  report: (fraction: number) => void,
  save: (count: (tally: Tally) => void) => Promise<Result>,
): Promise<Result> {
  const tallies: Tally[] = [];
  let fraction = 0;
  const timer = setInterval(() => {
    const total = tallies.reduce((sum, tally) => sum + tally.total, 0);
    const done = tallies.reduce((sum, tally) => sum + Math.min(tally.done(), tally.total), 0);
    report((fraction = Math.max(fraction, done / Math.max(total, 1))));
  }, REPORT_MILLISECONDS);
  try {
    return await save((tally) => tallies.push(tally));
  } finally {
    clearInterval(timer);
  }
}
