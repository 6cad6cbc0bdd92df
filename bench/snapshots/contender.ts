import type { GuestConsole } from '../../tests/harness/guest-console';

/** The built-in Linux at its prompt, on a root disk, in an emulator that has snapshots. Times are in milliseconds. */
export interface Contender {
  readonly guest: GuestConsole;
  /** Gives the time for which the guest stood still. */
  save(name: string): Promise<number>;
  load(name: string): Promise<void>;
}

export async function timed<Result>(work: () => Promise<Result>): Promise<{ result: Result; milliseconds: number }> {
  const began = performance.now();
  const result = await work();
  return { result, milliseconds: performance.now() - began };
}
