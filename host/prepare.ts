import { dirname, resolve } from 'node:path';
import { ensureBuiltInDisk } from './built-in-disk';
import { type BuildOptions, builtInCommandLine, ensureBuiltInLinux } from './guest';
import { configure, hardwareOf, type MachineConfig, type MachineSource } from './machine-config';
import type { MachineSettings } from './machine-file';

/** As `configure`. For the built-in Linux it first makes whatever is missing, which may take minutes. */
export async function prepareMachine(source: MachineSource, options: BuildOptions = {}): Promise<MachineConfig> {
  const { settings, file } = source;
  const { builtInLinux: root } = settings;
  if (root === undefined) return configure(source);
  const { board } = hardwareOf(settings);
  const append = [builtInCommandLine({ board, root }), settings.append].filter(Boolean).join(' ');
  const files = root === 'disk' ? await fromDisk(source, options) : await fromInitrd(settings, options);
  return configure({ file, settings: { ...settings, ...files, append } });
}

async function fromInitrd({ kernel, initrd }: MachineSettings, options: BuildOptions): Promise<MachineSettings> {
  const linux = await ensureBuiltInLinux(options);
  return { kernel: kernel ?? linux.kernel, initrd: initrd ?? linux.initrd };
}

async function fromDisk({ settings, file }: MachineSource, options: BuildOptions): Promise<MachineSettings> {
  if (file === undefined) throw new Error('The built-in Linux needs a machine file, beside which to keep its disk');
  const ownKernel = settings.kernel && resolve(dirname(file), settings.kernel);
  const { kernel, rootDisk } = await ensureBuiltInDisk(file, ownKernel, options);
  return { kernel: settings.kernel ?? kernel, disks: [{ path: rootDisk }, ...(settings.disks ?? [])] };
}
