import { CPU_NAMES } from '../../cpu/chips';
import { LARGEST_DISPLAY, SMALLEST_DISPLAY } from '../../devices/virtio/gpu/sizes';
import { KIB, MIB } from '../../memory/sizes';
import type { BoardDescription } from '../board';

export const description: BoardDescription = {
  title: 'Virtual workstation',
  icon: 'terminal',
  processors: CPU_NAMES,
  memory: { least: MIB, usual: 128 * MIB, most: 1024 * MIB, step: 4 * KIB },
  drives: 16,
  serialPorts: 8,
  display: { least: SMALLEST_DISPLAY, usual: { width: 1024, height: 768 }, most: LARGEST_DISPLAY, pointer: 'absolute' },
  share: true,
  agent: true,
  firmware: false,
  nvram: false,
  mac: '52:54:00:12:34:56',
  linux: { console: 'console=ttyGF0 quiet', disk: 'root=/dev/vda rw' },
};
