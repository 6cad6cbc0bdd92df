import type { RunningMachine } from '../running-machine';

/**
 * Gives what `work` gives, or false as soon as the signal is aborted, or the machine ends or is closed. Meanwhile no
 * reader of a serial port holds the guest back. The signal that `work` gets is aborted at the end.
 */
export async function attempt(
  machine: RunningMachine,
  signal: AbortSignal,
  work: (signal: AbortSignal) => Promise<boolean>,
): Promise<boolean> {
  if (signal.aborted || machine.signal.aborted) return false;
  const over = new AbortController();
  const undo = [machine.serial.letGuestRun()];
  const givenUp = new Promise<false>((resolve) => {
    const giveUp = (): void => resolve(false);
    for (const each of [signal, machine.signal]) each.addEventListener('abort', giveUp, { signal: over.signal });
    undo.push(machine.on('ended', giveUp));
  });
  try {
    return await Promise.race([givenUp, work(over.signal)]);
  } finally {
    over.abort();
    for (const step of undo) step();
  }
}
