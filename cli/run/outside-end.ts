import { ENDING_SIGNALS } from '../exit-status';
import type { RunEnd } from './feature';

/** `timeout` and `npm` pass on a signal that we have had too. Within this time, the two count as one. */
const ECHO_MILLISECONDS = 100;

/** What ends a run from outside. The first end counts, and an interruption after it asks for haste. */
export class OutsideEnd {
  private settle: (end: RunEnd) => void = () => undefined;
  readonly ended = new Promise<RunEnd>((resolve) => (this.settle = resolve));
  private readonly haste = new AbortController();
  readonly hurry = this.haste.signal;
  private endedAt?: number;

  end(end: RunEnd): void {
    this.endedAt ??= performance.now();
    this.settle(end);
  }

  /** With no signal it is the keys that quit, since Ctrl-C then goes to the guest. */
  interrupt(signal?: NodeJS.Signals): void {
    const isLater = performance.now() - (this.endedAt ?? Infinity) > ECHO_MILLISECONDS;
    // A terminal that closes sends it once by the shell and once by the kernel, and nobody waits then.
    if (isLater && signal !== 'SIGHUP') this.haste.abort();
    this.end({ reason: 'interrupted', signal });
  }

  /** Gives its own undoing. */
  catchSignals(): () => void {
    const take = (signal: NodeJS.Signals): void => this.interrupt(signal);
    for (const signal of ENDING_SIGNALS) process.on(signal, take);
    return () => ENDING_SIGNALS.forEach((signal) => process.off(signal, take));
  }
}
