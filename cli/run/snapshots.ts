import { Option } from 'commander';
import type { SnapshotStart } from '../../host/protocol';
import { absolutePath, parsedBy } from '../arguments';
import type { RunFeature } from './feature';
import { noStore } from './saving';

/** The options that say what the machine is, which a snapshot says for itself. */
const HARDWARE_OPTIONS = [
  'board',
  'cpu',
  'mmu',
  'fpu',
  'timing',
  'memory',
  'display',
  'kernel',
  'initrd',
  'append',
  'rom',
  'root',
];

interface Options {
  readonly restore?: string;
  readonly load?: string;
  readonly force?: boolean;
  readonly afresh?: boolean;
  readonly save?: string;
  readonly saveAs?: string;
  readonly [other: string]: unknown;
}

/** Which snapshot a run starts from. */
export const snapshotsFeature: RunFeature<Options> = {
  addOptions(command) {
    const restore = new Option('--restore <file>', 'start from a self-contained snapshot, which is never changed');
    const load = new Option('--load <name>', "start from one of the machine's own snapshots");
    command
      .addOption(restore.argParser(parsedBy(absolutePath)).conflicts([...HARDWARE_OPTIONS, 'disk', 'load', 'saveAs']))
      .addOption(load.conflicts(HARDWARE_OPTIONS))
      .option('--force', 'load over a disk that was changed outside Trente, after keeping it in a snapshot')
      .addOption(new Option('--afresh', 'boot a machine that is suspended').conflicts(['restore', 'load']));
  },

  bringsMachine: ({ restore }) => restore !== undefined,

  /** A machine that is named beside a file lends it only its ties: serial bridges, network and shared folder. */
  settings(settings, { restore, load, force }) {
    if (force && load === undefined) throw new Error('--force goes with --load');
    return restore === undefined ? settings : { ...settings, builtInLinux: undefined, disks: [] };
  },

  purpose({ stored, settings }, { restore, load, saveAs }) {
    if (restore !== undefined) return undefined;
    if ((load ?? saveAs) !== undefined) return 'snapshots';
    return settings.builtInLinux === 'disk' || stored.disks?.some(({ readOnly }) => !readOnly) ? 'disks' : 'nothing';
  },

  config(config, options) {
    const { restore: file } = options;
    if (file === undefined) return { ...config, snapshot: startOf(options) };
    return { ...config, nvram: undefined, snapshot: { kind: 'restore', file } };
  },

  beforeStart({ options: { load }, config }) {
    if (config.file === undefined && load !== undefined) throw noStore();
  },

  afterStart({ hold, notify }) {
    if (hold?.hasResumed) notify('the machine goes on from where it was suspended');
  },

  /** Only a person is told. A script restores the same file again and again, and expects no more than the guest says. */
  async atEnd({ options: { restore, save }, machine, notify }) {
    if (restore === undefined || save !== undefined || !process.stderr.isTTY) return;
    if (!(await machine.request('hasTemporaryWrites'))) return;
    notify('what the guest wrote to its disks is not kept, since they were temporary copies; --save FILE keeps it');
  },
};

function startOf(options: Options): SnapshotStart | undefined {
  const { load, force, afresh } = options;
  if (load !== undefined) return { kind: 'load', snapshot: load, force };
  const isAltered = [...HARDWARE_OPTIONS, 'disk', 'share', 'net'].some((name) => options[name] !== undefined);
  return afresh || isAltered ? undefined : { kind: 'resume' };
}
