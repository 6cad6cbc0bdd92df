import { isDeepStrictEqual } from 'node:util';
import { hardwareOf, hertzOf } from '../../host/machine-config';
import { DEFAULTS, type MachineSettings } from '../../host/machine-file/schema';
import { DEFAULT_NETWORK } from '../../host/network/settings';
import { formatSize } from '../../host/sizes';
import type { Hardware } from './summary';

/** What a guest that is running or suspended was given, as far as that is known. */
export interface InForce {
  readonly hardware: Hardware;
  /** The settings at its last cold boot. A snapshot carries what they led to. */
  readonly booted?: MachineSettings;
  /** The settings when its worker started, if it has one. A resumption takes these anew. */
  readonly started?: MachineSettings;
}

type Aspects<Source> = Readonly<Record<string, (source: Source) => unknown>>;

const HARDWARE: Aspects<Hardware> = {
  Board: ({ board }) => board,
  Processor: ({ cpu }) => cpu,
  MMU: ({ mmu = 'none' }) => mmu,
  FPU: ({ fpu }) => fpu,
  Memory: ({ memory }) => formatSize(memory),
  Display: ({ display }) => (display ? `${display.width} × ${display.height}` : 'none'),
  Timing: ({ timing = DEFAULTS.timing }) => timing,
  'Network card': ({ mac }) => (mac ? 'fitted' : 'none'),
  'Shared folder': ({ share }) => (share ? 'shared' : 'none'),
  Disks: ({ drives }) => String(drives.length),
};

const BOOT: Aspects<MachineSettings> = {
  System: ({ builtInLinux }) => [builtInLinux],
  Kernel: ({ kernel }) => [kernel],
  'Initial RAM disk': ({ initrd }) => [initrd],
  'Command line': ({ append = '' }) => [append],
  ROM: ({ rom }) => [rom],
  Disks: ({ disks = [] }) => disks.map(({ path, readOnly = false }) => [path, readOnly]),
};

const START: Aspects<MachineSettings> = {
  'Network card': ({ network = DEFAULT_NETWORK }) => [network.mode],
  'Local services': ({ network = DEFAULT_NETWORK }) => [network.allowHostLoopback],
  'Shared folder': ({ share }) => [share?.path, share?.readOnly ?? false],
  Engine: ({ engine = DEFAULTS.engine }) => [engine],
  Clock: ({ clock = DEFAULTS.clock }) => [clock],
  Speed: (settings) => [hertzOf(settings)],
};

/** What a restart would change, in words: `Memory (128 MiB → 64 MiB)`, `Kernel`. */
export function pendingChanges({ hardware, booted, started }: InForce, settings: MachineSettings): string[] {
  const wanted = hardwareOf(settings);
  const rootDisk = settings.builtInLinux === 'disk' ? (['disk'] as const) : [];
  return Object.values({
    ...(booted && differences(BOOT, booted, settings)),
    ...(started && differences(START, started, settings)),
    ...differences(HARDWARE, hardware, { ...wanted, drives: [...rootDisk, ...wanted.drives] }),
  });
}

/** An aspect that is text is quoted. */
function differences<Source>(aspects: Aspects<Source>, present: Source, wanted: Source): Record<string, string> {
  return Object.fromEntries(
    Object.entries(aspects).flatMap(([label, read]) => {
      const [from, to] = [read(present), read(wanted)];
      if (isDeepStrictEqual(from, to)) return [];
      return [[label, typeof from === 'string' ? `${label} (${from} → ${to})` : label]];
    }),
  );
}
