import { hasFirmware } from './machine-config';
import type { MachineSettings } from './machine-file';

/** Whether settings say by themselves what boots: an image, or a disk for the board's firmware. */
export function nameWhatBoots({ board, kernel, initrd, rom, disks = [] }: MachineSettings): boolean {
  return Boolean(kernel ?? initrd ?? rom) || (disks.length > 0 && hasFirmware({ board }));
}

/** The built-in Linux's kernel takes an initrd that has no other, and boots its own if nothing else is named. */
export function withSomethingToBoot(settings: MachineSettings): MachineSettings {
  const needsKernel = !nameWhatBoots(settings) || (settings.initrd !== undefined && settings.kernel === undefined);
  return needsKernel ? { builtInLinux: 'initrd', ...settings } : settings;
}
