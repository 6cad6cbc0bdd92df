import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { builtInCommandLine, type GuestFile } from '../../host/guest';
import { configure, hardwareOf, type MachineConfig } from '../../host/machine-config';
import type { MachineSettings } from '../../host/machine-file';
import { commandFile } from '../../host/paths';
import { prepareMachine } from '../../host/prepare';
import { MIB } from '../../host/sizes';
import { ProcessGuest, type ProcessOptions } from './process-guest';
import { builtInLinux, initrdWith } from './programs';
import { scratchFolder } from './scratch';

const ROOM_FOR_UNPACKED_INITRD = 24 * MIB;

/** The keys of a machine file, and what a test may add. */
export interface GuestOptions extends MachineSettings {
  /** Put in the initrd. They are executable, unless they have a `mode`. */
  readonly files?: readonly GuestFile[];
  /** The machine file, beside which the root disk, snapshots and NVRAM are kept. It need not exist. */
  readonly file?: string;
  /** Laid over the finished configuration. */
  readonly config?: Partial<MachineConfig>;
}

/** Unless told otherwise: the built-in Linux from its initrd, with no network and no display, which boots soonest. */
export async function linuxConfig({ files = [], file, config, ...given }: GuestOptions = {}): Promise<MachineConfig> {
  const linux = await builtInLinux();
  const settings: MachineSettings = { ...leanest(), builtInLinux: 'initrd', kernel: linux.kernel, ...given };
  if (settings.builtInLinux === 'disk' && files.length > 0) throw new Error('Files in the initrd need it as the root.');
  const packed = hardwareOf(settings).memory < ROOM_FOR_UNPACKED_INITRD;
  if (settings.builtInLinux === 'initrd') settings.initrd ??= await initrdWith(files, { packed });
  return { ...(await prepareMachine({ settings, file })), ...config };
}

/** A machine that boots only what it is given. */
export function plainConfig({ file, config, ...given }: Omit<GuestOptions, 'files'>): MachineConfig {
  return { ...configure({ settings: { ...leanest(), ...given }, file }), ...config };
}

function leanest(): MachineSettings {
  return { display: false, network: { mode: 'none', allowHostLoopback: false, forwards: [] } };
}

/** The built `trente` command. `runtime` is another Node, or Electron, to run it with. */
export function spawnTrente(
  args: readonly string[],
  options: ProcessOptions & { runtime?: string } = {},
): ProcessGuest {
  const { runtime = process.execPath, env, cwd } = options;
  // Node 20 takes longer to read extra certificates than to start, and a machine needs none.
  const plain = { ELECTRON_RUN_AS_NODE: '1', NODE_EXTRA_CA_CERTS: undefined };
  return new ProcessGuest(runtime, [commandFile(), ...args], { cwd, env: { ...plain, ...env } });
}

/** The options with which both `trente run` and QEMU boot the built-in kernel on this initrd. */
export async function bootOptions(initrd: string, dashes: '-' | '--'): Promise<string[]> {
  const { kernel } = await builtInLinux();
  const append = builtInCommandLine({ board: 'virt', root: 'initrd' });
  return Object.entries({ kernel, initrd, append }).flatMap(([name, value]) => [dashes + name, value]);
}

/** The built-in kernel on QEMU's `virt`, whose processor is a 68040. */
export async function spawnQemu(initrd: string, more: readonly string[] = []): Promise<ProcessGuest> {
  const board = ['-M', 'virt', '-m', '128M', '-display', 'none', '-monitor', 'none', '-serial', 'stdio'];
  return new ProcessGuest('qemu-system-m68k', [...board, ...(await bootOptions(initrd, '-')), ...more]);
}

/** The built-in kernel on Hatari's Falcon, as a 68030 with its MMU at full speed. Its console takes no input. */
export async function spawnHatari(initrd: string): Promise<ProcessGuest> {
  const { kernel } = await builtInLinux();
  const folder = scratchFolder();
  const settings = join(folder, 'hatari.cfg');
  const lilo = { Kernel: kernel, Ramdisk: initrd, Symbols: '', KernelToFastRam: 'FALSE', RamdiskToFastRam: 'TRUE' };
  await writeFile(
    settings,
    `[LILO]\n${Object.entries(lilo)
      .map(([key, value]) => `${key} = ${value}\n`)
      .join('')}`,
  );
  const options = `--machine falcon --dsp none --ttram 64 --memsize 14 --cpulevel 3 --cpuclock 32 --mmu on --addr24 off
    --fpu 68881 --fpu-softfloat on --cpu-exact off --compatible off --natfeats on --sound off --fast-forward on
    --log-level error --alert-level fatal --confirm-quit off`.split(/\s+/);
  const env = { SDL_VIDEODRIVER: 'dummy', SDL_AUDIODRIVER: 'dummy', HOME: folder };
  const args = ['-c', settings, ...options, '--lilo', 'debug=nfcon console=nfcon0 quiet'];
  return new ProcessGuest('hatari', args, { env, console: 'stderr' });
}
