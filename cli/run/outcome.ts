import { setTimeout as delay } from 'node:timers/promises';
import { EXIT_STATUS, statusAfterSignal } from '../exit-status';
import { printNotice } from '../output';
import type { RunEnd } from './feature';

/** A run that was told to end does not wait for a reader that has stopped reading. */
const LAST_OUTPUT_MILLISECONDS = 1000;

/** Says why the run ended, unless that is plain, and ends the process with the status that tells it. */
export async function exitAfter(end: RunEnd): Promise<never> {
  const { status, notice } = outcomeOf(end);
  if (notice) printNotice(notice);
  if (end.reason === 'crashed' && process.env.TRENTE_DEBUG) console.error(end.stack);
  // What a pipe has not taken by now was given up, and reported.
  const streams =
    end.reason === 'crashed' || process.stdout.isTTY ? [process.stdout, process.stderr] : [process.stderr];
  const flushed = streams.map((stream) => new Promise((done) => stream.write('', done)));
  await Promise.race([Promise.all(flushed), delay(LAST_OUTPUT_MILLISECONDS)]);
  process.exit(status);
}

function outcomeOf(end: RunEnd): { status: number; notice?: string } {
  switch (end.reason) {
    case 'powered-off':
      return { status: EXIT_STATUS.success };
    case 'interrupted':
      return { status: end.signal ? statusAfterSignal(end.signal) : EXIT_STATUS.success };
    case 'reset':
      return { status: EXIT_STATUS.reset, notice: 'the guest reset the machine' };
    case 'timeout':
      return { status: EXIT_STATUS.timeout, notice: 'timed out' };
    case 'halted':
    case 'crashed':
      return { status: EXIT_STATUS.failure, notice: end.message };
  }
}
