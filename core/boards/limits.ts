import type { CpuName } from '../cpu/processor';
import { LARGEST_DISPLAY, SMALLEST_DISPLAY } from '../devices/virtio/gpu/sizes';
import { InputError } from '../errors';
import type { BoardName, DisplaySize, Hardware } from '../machine-types';
import { PAGE_BYTES } from '../memory/layout';
import { MIB } from '../memory/sizes';

export { LARGEST_DISPLAY, MIB, SMALLEST_DISPLAY };

/** What a board can be fitted with. */
export interface BoardLimits {
  readonly memory: { readonly least: number; readonly usual: number; readonly most: number };
  readonly processors: readonly CpuName[];
  readonly drives: number;
  readonly serialPorts: number;
  readonly display: boolean;
  readonly share: boolean;
  /** The board has a ROM and battery-backed memory, and can boot with no kernel given. */
  readonly firmware: boolean;
  /** A network address that suits the board. */
  readonly mac: string;
}

export const BOARD_LIMITS: Readonly<Record<BoardName, BoardLimits>> = {
  virt: {
    memory: { least: MIB, usual: 128 * MIB, most: 1024 * MIB },
    processors: ['68020', '68030', '68040', '68060'],
    drives: 16,
    serialPorts: 8,
    display: true,
    share: true,
    firmware: false,
    mac: '52:54:00:12:34:56',
  },
  mvme147: {
    memory: { least: MIB, usual: 16 * MIB, most: 32 * MIB },
    processors: ['68030'],
    drives: 7,
    serialPorts: 4,
    display: false,
    share: false,
    firmware: true,
    mac: '08:00:3e:21:47:01',
  },
};

/** Throws an `InputError` if the board cannot be built so. */
export function checkHardware(hardware: Hardware): void {
  const { board, drives, serialPorts, display, share, mac } = hardware;
  const limits = BOARD_LIMITS[board];
  checkProcessor(hardware);
  checkMemory(hardware);
  if (drives.length > limits.drives) throw new InputError(`The ${board} board takes at most ${limits.drives} drives.`);
  if (!within(serialPorts, 1, limits.serialPorts)) {
    throw new InputError(`The ${board} board has from 1 to ${limits.serialPorts} serial ports, not ${serialPorts}.`);
  }
  if (share && !limits.share) throw new InputError(`The ${board} board has no device for a shared folder.`);
  if (display && !limits.display) throw new InputError(`The ${board} board has no display.`);
  if (display) checkDisplay(display);
  if (mac !== undefined) parseMac(mac);
}

export function parseMac(text: string): Uint8Array {
  if (!/^[\da-f]{2}(:[\da-f]{2}){5}$/i.test(text)) {
    throw new InputError(`${JSON.stringify(text)} is not a network address such as ${BOARD_LIMITS.virt.mac}.`);
  }
  return Uint8Array.from(text.split(':'), (pair) => parseInt(pair, 16));
}

export function hasFpuOnChip(cpu: CpuName): cpu is '68040' | '68060' {
  return cpu === '68040' || cpu === '68060';
}

export function hasTimingTables(cpu: CpuName): cpu is '68020' | '68030' {
  return cpu === '68020' || cpu === '68030';
}

function checkProcessor({ board, cpu, mmu, fpu, timing }: Hardware): void {
  const { processors } = BOARD_LIMITS[board];
  if (!processors.includes(cpu))
    throw new InputError(`The ${board} board takes a ${processors.join(' or ')}, not a ${cpu}.`);
  if (timing && !hasTimingTables(cpu))
    throw new InputError(
      `Accurate timing is for the 68020 and 68030: the ${cpu}'s caches and clocks are not modelled.`,
    );
  if (mmu && cpu !== '68020') throw new InputError(`The ${cpu} has an MMU of its own: the ${mmu} goes with a 68020.`);
  if (hasFpuOnChip(cpu) && fpu !== cpu) throw new InputError(`The ${cpu} has its FPU on the chip, and takes no other.`);
  if (fpu !== cpu && (fpu === '68040' || fpu === '68060')) throw new InputError(`The ${cpu} has no FPU on the chip.`);
}

function checkMemory({ board, memory }: Hardware): void {
  const { least, most } = BOARD_LIMITS[board].memory;
  if (!within(memory, least, most)) {
    throw new InputError(`The ${board} board takes from ${least / MIB} MiB to ${most / MIB} MiB of memory.`);
  }
  if (memory % PAGE_BYTES !== 0) throw new InputError('The memory size must be a multiple of 4 KiB.');
}

function checkDisplay({ width, height }: DisplaySize): void {
  const [least, most] = [SMALLEST_DISPLAY, LARGEST_DISPLAY];
  if (within(width, least.width, most.width) && within(height, least.height, most.height)) return;
  throw new InputError(
    `The display can be from ${least.width}×${least.height} to ${most.width}×${most.height}, not ${width}×${height}.`,
  );
}

function within(value: number, least: number, most: number): boolean {
  return Number.isInteger(value) && value >= least && value <= most;
}
