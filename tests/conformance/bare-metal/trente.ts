import { readFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import type { EngineName } from '../../../core/cpu/processor';
import { UNPLUGGED_SERIAL } from '../../../core/devices/unplugged';
import { Machine } from '../../../core/machine';
import type { Chips } from './hatari';
import type { Image } from './image';

/** Enough to reach the address of Hatari's ROM. */
const MEMORY = 16 << 20;

/** All that an image prints on the virt board, and why it ended if it did not power off. */
export async function runOnTrente({ elf }: Image, chips: Chips, seconds: number, engine: EngineName): Promise<string> {
  let output = '';
  const transmit = (bytes: Uint8Array): void => void (output += String.fromCharCode(...bytes));
  const machine = new Machine({
    hardware: { board: 'virt', ...chips, memory: MEMORY, drives: [], serialPorts: 1, share: false },
    boot: { kernel: await readFile(elf) },
    backends: { disks: [], serial: [{ ...UNPLUGGED_SERIAL, transmit }] },
    engine,
  });
  machine.reset();
  for (const deadline = performance.now() + seconds * 1000; performance.now() < deadline; await setImmediate()) {
    const end = machine.runSlice();
    if (end.kind === 'powered-off') return output;
    if (end.kind !== 'running') return `${output}\n${end.kind === 'halted' ? end.message : end.kind}`;
  }
  return `${output}\nIt was still running after ${seconds} seconds.`;
}
