import type { MachineSummary, Phase } from '../../electron/machines/summary';
import { fileName, formatBytes } from '../shell/format';

export type Tone = 'off' | 'good' | 'caution' | 'bad';

const PHASES: Readonly<Record<Phase, readonly [string, Tone]>> = {
  off: ['Off', 'off'],
  suspended: ['Suspended', 'caution'],
  elsewhere: ['Running elsewhere', 'caution'],
  starting: ['Starting', 'caution'],
  running: ['Running', 'good'],
  // A guest that prints a lot goes in and out of this many times a second.
  stalled: ['Running', 'good'],
  paused: ['Paused', 'caution'],
  halted: ['Halted', 'bad'],
  stopping: ['Stopping', 'caution'],
};

const FAILURES = { start: 'Could not start', crashed: 'Crashed', halted: 'Halted' };

export function isOff({ phase }: MachineSummary): boolean {
  return phase === 'off' || phase === 'suspended';
}

/** It is off, or another program runs it. */
export function isAway(machine: MachineSummary): boolean {
  return isOff(machine) || machine.phase === 'elsewhere';
}

/** It has a guest, which may be standing still. */
export function isOn(machine: MachineSummary): boolean {
  return isRunning(machine) || ['paused', 'halted', 'stopping'].includes(machine.phase);
}

export function isRunning({ phase }: MachineSummary): boolean {
  return phase === 'running' || phase === 'stalled';
}

export function stateOf(machine: MachineSummary): { text: string; tone: Tone } {
  if (machine.problems.length > 0 && isOff(machine)) return { text: 'Needs repair', tone: 'bad' };
  if (machine.failure && machine.phase !== 'elsewhere') return { text: FAILURES[machine.failure.kind], tone: 'bad' };
  if (machine.waitingForRoom) return { text: 'Paused: disk full', tone: 'caution' };
  if (machine.heldBy && isRunning(machine)) return { text: 'Waiting for a bridge', tone: 'caution' };
  const [text, tone] = PHASES[machine.phase];
  return { text, tone };
}

export function processorOf({ hardware }: MachineSummary): string {
  if (!hardware) return '';
  return /^\d+$/.test(hardware.fpu) && hardware.fpu !== String(hardware.cpu)
    ? `${hardware.cpu} + ${hardware.fpu}`
    : hardware.cpu;
}

export function systemOf({ settings }: MachineSummary): string {
  if (settings?.builtInLinux) return settings.builtInLinux === 'disk' ? 'Built-in Linux' : 'Built-in Linux, in memory';
  return settings?.kernel ? fileName(settings.kernel) : 'From a disk';
}

/** As in `Virtual workstation · 68030 + 68881 · 128 MiB`. */
export function hardwareLine(machine: MachineSummary): string {
  const { hardware, board } = machine;
  return hardware && board ? [board.title, processorOf(machine), formatBytes(hardware.memory)].join(' · ') : '';
}
