export interface BuildProgress {
  /** What is being done, such as "Compiling the kernel". */
  step: string;
  /** How much of the whole build is done, from 0 to 1. */
  fraction: number;
  secondsLeft?: number;
}

/** The work, in expected seconds, over which this computer's pace comes to outweigh the expected one. */
const TRUSTED_WORK = 20;
const REPORT_INTERVAL_SECONDS = 0.25;

/** Turns the work that steps report into a fraction and a time left. Work is in seconds of a two-core computer. */
export class ProgressMeter {
  private readonly started: number;
  private done = 0;
  private inherited = 0;
  private last = { step: '', at: 0 };

  constructor(
    private readonly total: number,
    private readonly report: (progress: BuildProgress) => void,
    private readonly seconds: () => number = () => performance.now() / 1000,
  ) {
    this.started = seconds();
  }

  /** Counts work that an earlier, interrupted build did. It says nothing of the pace. */
  inherit(work: number): void {
    this.inherited += work;
  }

  advance(step: string, work: number): void {
    this.done += work;
    const now = this.seconds();
    if (step === this.last.step && now - this.last.at < REPORT_INTERVAL_SECONDS) return;
    this.last = { step, at: now };
    const pace = (now - this.started + TRUSTED_WORK) / (this.done + TRUSTED_WORK);
    const left = Math.max(0, this.total - this.inherited - this.done);
    this.report({ step, fraction: 1 - left / this.total, secondsLeft: Math.round(left * pace) });
  }
}
