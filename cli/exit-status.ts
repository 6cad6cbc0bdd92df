import { constants } from 'node:os';

export const EXIT_STATUS = { success: 0, failure: 1, usage: 2, reset: 3, timeout: 124 } as const;

/** The signals that end a machine's run in good order. */
export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

const SIGNAL_BASE = 128;

/** As a shell reports a program that the signal ended. */
export function statusAfterSignal(signal: NodeJS.Signals): number {
  return SIGNAL_BASE + constants.signals[signal];
}
