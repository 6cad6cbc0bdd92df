import type { RunningMachine } from '../running-machine';
import { attempt } from './attempt';
import { runScript } from './shell-script';

/**
 * Has the built-in Linux write its file systems to its disks, and says whether it did. It never rejects. A machine that
 * is paused or off is left so. Any other guest never answers, so the signal must be aborted in the end.
 */
export async function syncGuest(machine: RunningMachine, signal: AbortSignal): Promise<boolean> {
  const { phase, speed } = machine.status;
  if (phase !== 'running' && phase !== 'stalled') return false;
  // At the pace of a real 68030, it takes seconds just to start a shell.
  if (speed !== undefined) machine.send('setSpeed', undefined);
  const sync = async (signal: AbortSignal): Promise<boolean> => (await runScript(machine, 'sync', signal)) === 0;
  const isSynced = await attempt(machine, signal, sync).catch(() => false);
  if (speed !== undefined) machine.send('setSpeed', speed);
  return isSynced;
}
