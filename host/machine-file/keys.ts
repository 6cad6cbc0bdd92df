import type { MachineSettings } from './schema';

/** Apart from the schema, whose library a machine's worker does not load. */
const KEYS: Record<keyof MachineSettings | '$schema' | 'version', true> = {
  $schema: true,
  version: true,
  name: true,
  board: true,
  cpu: true,
  mmu: true,
  fpu: true,
  memory: true,
  builtInLinux: true,
  kernel: true,
  initrd: true,
  append: true,
  rom: true,
  disks: true,
  display: true,
  serial: true,
  network: true,
  share: true,
  engine: true,
  clock: true,
  timing: true,
  speed: true,
};

export function isMachineKey(key: string): boolean {
  return Object.hasOwn(KEYS, key);
}
