import { checkChips, hasTimingTables } from '../cpu/chips';
import { parseMac } from '../devices/mac-address';
import { InputError } from '../errors';
import type { DisplaySize, Hardware } from '../machine-types';
import { KIB, MIB } from '../memory/sizes';
import { BOARD_DESCRIPTIONS, type BoardDescription } from './index';

/** Throws an `InputError` if the board cannot be built so. */
export function checkHardware(hardware: Hardware): void {
  const { board, drives, serialPorts, share, mac } = hardware;
  const limits = BOARD_DESCRIPTIONS[board];
  checkProcessor(hardware, limits);
  checkMemory(hardware, limits);
  if (drives.length > limits.drives) throw new InputError(`The ${board} board takes at most ${limits.drives} drives.`);
  if (!within(serialPorts, 1, limits.serialPorts)) {
    throw new InputError(`The ${board} board has from 1 to ${limits.serialPorts} serial ports, not ${serialPorts}.`);
  }
  if (share && !limits.share) throw new InputError(`The ${board} board has no device for a shared folder.`);
  checkDisplay(hardware, limits);
  if (mac !== undefined) parseMac(mac);
}

function checkProcessor(hardware: Hardware, { processors }: BoardDescription): void {
  const { board, cpu, timing } = hardware;
  if (!processors.includes(cpu))
    throw new InputError(`The ${board} board takes a ${processors.join(' or ')}, not a ${cpu}.`);
  if (timing && !hasTimingTables(cpu))
    throw new InputError(
      `Accurate timing is for the 68020 and 68030: the ${cpu}'s caches and clocks are not modelled.`,
    );
  checkChips(hardware);
}

function checkMemory({ board, memory }: Hardware, { memory: { least, most, step } }: BoardDescription): void {
  if (!within(memory, least, most)) {
    throw new InputError(`The ${board} board takes from ${least / MIB} MiB to ${most / MIB} MiB of memory.`);
  }
  if (memory % step !== 0) throw new InputError(`The memory size must be a multiple of ${step / KIB} KiB.`);
}

function checkDisplay({ board, display }: Hardware, limits: BoardDescription): void {
  if (!display) return;
  if (!limits.display) throw new InputError(`The ${board} board has no display.`);
  const { least, most } = limits.display;
  if (within(display.width, least.width, most.width) && within(display.height, least.height, most.height)) return;
  const [smallest, largest, given] = [least, most, display].map(
    ({ width, height }: DisplaySize) => `${width}×${height}`,
  );
  const sizes = smallest === largest ? `only ${largest}` : `from ${smallest} to ${largest}`;
  throw new InputError(`The display can be ${sizes}, not ${given}.`);
}

function within(value: number, least: number, most: number): boolean {
  return Number.isInteger(value) && value >= least && value <= most;
}
