import { setTimeout as sleep } from 'node:timers/promises';

const LOOK_MILLISECONDS = { first: 5, longest: 200 };
/** What has arrived is the reader's own affair, so one that leaves it unread is not waited for long. */
const UNREAD_MILLISECONDS = 2000;

/** Bytes on their way to a reader. */
export interface Transit {
  /** Closing now could lose some. */
  readonly isAtRisk: boolean;
  /** Roughly how many the reader has yet to read. It changes while the reader reads. */
  readonly remaining: number;
}

export const NOTHING_IN_TRANSIT: Transit = { isAtRisk: false, remaining: 0 };

/** In milliseconds. */
export interface Patience {
  /** For a reader that takes nothing. */
  readonly stalled: number;
  readonly total: number;
}

export const PATIENT: Patience = { stalled: 10_000, total: Infinity };
/** For a run that was told to end. */
export const HURRIED: Patience = { stalled: 1000, total: 10_000 };
export const NO_PATIENCE: Patience = { stalled: 0, total: 0 };

/** Waits while a reader makes progress, and says whether it has been given everything. The patience may change. */
export async function awaitDelivery(look: () => Promise<Transit>, patience: () => Patience): Promise<boolean> {
  const begun = performance.now();
  let [progressed, before] = [begun, NaN];
  for (let pause = LOOK_MILLISECONDS.first; ; pause = Math.min(2 * pause, LOOK_MILLISECONDS.longest)) {
    const { isAtRisk, remaining } = await look();
    if (!isAtRisk && remaining === 0) return true;
    const now = performance.now();
    if (remaining !== before) [progressed, before] = [now, remaining];
    const { stalled, total } = patience();
    const longestStall = isAtRisk ? stalled : Math.min(stalled, UNREAD_MILLISECONDS);
    if (now - progressed >= longestStall || now - begun >= total) return !isAtRisk;
    await sleep(pause);
  }
}
