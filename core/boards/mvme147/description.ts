import { KIB, MIB } from '../../memory/sizes';
import type { BoardDescription } from '../board';

export const description: BoardDescription = {
  title: 'Motorola MVME147',
  icon: 'circuit-board',
  processors: ['68030'],
  memory: { least: MIB, usual: 16 * MIB, most: 32 * MIB, step: 4 * KIB },
  drives: 7,
  serialPorts: 4,
  share: false,
  agent: false,
  firmware: true,
  nvram: true,
  mac: '08:00:3e:21:47:01',
  linux: { console: 'earlyprintk keep_bootcon', disk: 'root=/dev/sda rw rootwait' },
};
