import type { Watch } from '../../host/snapshots/watch';
import { progressLine } from '../progress';

const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Shows progress on a terminal. A signal lets the work tidy up, and then ends the command; a second ends it at once. */
export async function watching<Result>(doing: string, work: (watch: Watch) => Promise<Result>): Promise<Result> {
  const line = progressLine(doing);
  const stop = new AbortController();
  let caught: NodeJS.Signals | undefined;
  const stopListening = (): void => STOPPING_SIGNALS.forEach((signal) => process.off(signal, interrupt));
  function interrupt(signal: NodeJS.Signals): void {
    caught = signal;
    stopListening();
    stop.abort(new Error('it was interrupted'));
  }
  for (const signal of STOPPING_SIGNALS) process.on(signal, interrupt);
  try {
    return await work({ signal: stop.signal, onProgress: line.show }).finally(line.clear);
  } catch (error) {
    // By the signal itself, so that a shell's loop ends too.
    if (caught) process.kill(process.pid, caught);
    throw error;
  } finally {
    stopListening();
  }
}
