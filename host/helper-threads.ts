import { readdirSync } from 'node:fs';
import { getPriority, setPriority } from 'node:os';

/** Four threads at this distance weigh a quarter of one, so Linux seldom puts a machine and its compiler on one core. */
const NICER_BY = 12;

/**
 * V8 optimises on four threads, and with few cores they take turns from the machine. Linux alone lets a thread's priority
 * be set from here. For a process of our own, before it starts a thread of its own.
 */
export function giveWayToMachines(): void {
  if (process.platform !== 'linux') return;
  try {
    for (const thread of readdirSync('/proc/self/task').map(Number))
      if (thread !== process.pid) setPriority(thread, getPriority() + NICER_BY);
  } catch {
    // With no /proc, or at a low priority already, the threads stay as they are.
  }
}
