import { dirname, join, resolve } from 'node:path';
import { BOARD_DESCRIPTIONS } from '../core/boards';
import { checkHardware } from '../core/boards/check-hardware';
import { isOnChipFpu } from '../core/cpu/chips';
import type { EngineName } from '../core/cpu/processor';
import { InputError } from '../core/errors';
import type { Hardware } from '../core/machine-types';
import type { DebugSettings } from './debug/settings';
import { type DiskRequest, mediumOf } from './disks';
import { GUEST_PORTS } from './machine-file/bridge-schema';
import { DEFAULTS, type MachineSettings } from './machine-file/schema';
import { DEFAULT_NETWORK, type NetworkSettings } from './network/settings';
import { NVRAM_FILE } from './own-files';
import type { SnapshotStart } from './protocol';
import type { ShareSettings } from './share/settings';
import { parseSize } from './sizes';
import { parseSpeed } from './speeds';

/** Where the boot images are. Any of the files may be gzipped. */
export interface BootFiles {
  readonly kernel?: string;
  readonly initrd?: string;
  readonly rom?: string;
  readonly commandLine?: string;
}

/** Settings, and the absolute path of the machine file that they come from, if any. */
export interface MachineSource {
  readonly settings: MachineSettings;
  readonly file?: string;
}

/** All that a worker needs to start a machine. No default is left to fill, and every path is absolute. */
export interface MachineConfig {
  /** The machine file and its folder. A machine described by options alone has neither. */
  readonly file?: string;
  readonly folder?: string;
  readonly hardware: Hardware;
  readonly boot: BootFiles;
  readonly disks: readonly DiskRequest[];
  /** Where battery-backed memory is kept between runs. */
  readonly nvram?: string;
  readonly engine: EngineName;
  readonly clock: 'host' | 'counted';
  /** In hertz. Left out, there is no limit. */
  readonly speed?: number;
  readonly network: NetworkSettings;
  readonly share?: ShareSettings;
  /** The files that the run will write, such as a log or a screenshot. */
  readonly outputs?: readonly string[];
  /** False ends the run when the guest resets. */
  readonly reboot: boolean;
  readonly debug?: DebugSettings;
  /** Waits for `resume` before the first instruction. */
  readonly paused?: boolean;
  /** Adds the longest slice to the statistics, at a small cost for each. */
  readonly timesSlices?: boolean;
  readonly snapshot?: SnapshotStart;
  /**
   * From the run's `MachineHold`. An owner's main thread holds the machine's lock, and a visitor leaves the snapshots alone.
   * With neither, the worker takes the lock when it first needs it.
   */
  readonly role?: 'owner' | 'visitor';
}

/**
 * Fills in the defaults, and takes paths from the file's folder, or else the working one. It opens nothing, and knows
 * nothing of the built-in Linux: `prepareMachine` does. Throws if the board cannot be fitted so.
 */
export function configure({ settings, file }: MachineSource): MachineConfig {
  const folder = file && dirname(file);
  const locate = (path: string): string => resolve(folder ?? '', path);
  const { kernel, initrd, rom, append, disks = [], share, network = DEFAULT_NETWORK } = settings;
  const hardware = hardwareOf(settings);
  return {
    file,
    folder,
    hardware,
    boot: {
      kernel: kernel && locate(kernel),
      initrd: initrd && locate(initrd),
      rom: rom && locate(rom),
      commandLine: append,
    },
    disks: disks.map(({ path, readOnly }) => ({ path: locate(path), readOnly })),
    nvram: folder && BOARD_DESCRIPTIONS[hardware.board].nvram ? join(folder, NVRAM_FILE) : undefined,
    engine: settings.engine ?? DEFAULTS.engine,
    clock: settings.clock ?? DEFAULTS.clock,
    speed: hertzOf(settings),
    network,
    share: share && { ...share, path: locate(share.path) },
    reboot: true,
  };
}

/** Such a board has a ROM, and can boot from a disk. */
export function hasFirmware({ board = DEFAULTS.board }: MachineSettings): boolean {
  return BOARD_DESCRIPTIONS[board].firmware;
}

/** Nothing, if there is no limit. */
export function hertzOf({ speed = DEFAULTS.speed }: MachineSettings): number | undefined {
  const hertz = parseSpeed(speed);
  return hertz === Infinity ? undefined : hertz;
}

function chipsOf({
  cpu = DEFAULTS.cpu,
  mmu = DEFAULTS.mmu,
  fpu,
}: MachineSettings): Pick<Hardware, 'cpu' | 'mmu' | 'fpu'> {
  const chosen = fpu ?? (isOnChipFpu(cpu) ? 'on-chip' : DEFAULTS.fpu);
  const onChip = isOnChipFpu(cpu) ? cpu : '68040';
  return { cpu, ...(mmu !== 'none' && { mmu }), fpu: chosen === 'on-chip' ? onChip : chosen };
}

export function hardwareOf(settings: MachineSettings): Hardware {
  const { board = DEFAULTS.board, disks = [], network = DEFAULT_NETWORK } = settings;
  const limits = BOARD_DESCRIPTIONS[board];
  const { display = limits.display?.usual } = settings;
  const hardware: Hardware = {
    board,
    ...chipsOf(settings),
    ...(settings.timing === 'accurate' && { timing: settings.timing }),
    memory: settings.memory === undefined ? limits.memory.usual : (parseSize(settings.memory) ?? NaN),
    drives: disks.map(({ path }) => mediumOf(path)),
    serialPorts: Math.min(GUEST_PORTS, limits.serialPorts),
    ...(display && { display }),
    ...(network.mode !== 'none' && { mac: limits.mac }),
    share: settings.share !== undefined,
  };
  checkHardware(hardware);
  if (hardware.timing && settings.engine === 'jit')
    throw new InputError('Accurate timing runs on the interpreter, so it cannot go with the jit engine.');
  return hardware;
}
