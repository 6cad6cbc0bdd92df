import { Option } from 'commander';
import { reasonOf, UsageError } from '../../host/errors';
import type { MachineConfig } from '../../host/machine-config';
import type { SnapshotStart } from '../../host/protocol';
import { checkTarget, isSameFile } from '../../host/snapshots/safe-files';
import { checkLabel } from '../../host/snapshots/store/names';
import { snapshotFolderOf, SnapshotStore } from '../../host/snapshots/store/snapshot-store';
import { absolutePath, parsedBy } from '../arguments';
import type { RunFeature } from './feature';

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

export const snapshotsFeature: RunFeature<Options> = {
  addOptions(command) {
    const restore = new Option('--restore <file>', 'start from a self-contained snapshot, which is never changed');
    const load = new Option('--load <name>', "start from one of the machine's own snapshots");
    command
      .addOption(restore.argParser(parsedBy(absolutePath)).conflicts([...HARDWARE_OPTIONS, 'disk', 'load', 'saveAs']))
      .addOption(load.conflicts(HARDWARE_OPTIONS))
      .option('--force', 'load over a disk that was changed outside Trente, after keeping it in a snapshot')
      .addOption(new Option('--afresh', 'boot a machine that is suspended').conflicts(['restore', 'load']))
      .option(
        '--save <file>',
        'write a self-contained snapshot when a timeout, a signal or Ctrl-A x ends the run',
        parsedBy(absolutePath),
      )
      .option('--save-as <name>', "the same, as one of the machine's own snapshots");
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

  /** A mistake should show now, and not after a long run. */
  beforeStart({ options: { save, saveAs, load }, config }) {
    if (config.file === undefined && (load ?? saveAs) !== undefined) {
      throw new UsageError('only a machine that has a machine file keeps snapshots; use --save and --restore');
    }
    if (save !== undefined) checking(save, () => checkFile(save, config));
    if (config.file === undefined) return;
    const store = new SnapshotStore(snapshotFolderOf(config.file));
    if (saveAs === undefined) return;
    checking(JSON.stringify(saveAs), () => checkLabel(store, { name: saveAs.trim(), note: '' }));
  },

  afterStart({ hold, notify }) {
    if (hold?.hasResumed) notify('the machine goes on from where it was suspended');
  },

  async atEnd({ options: { save, saveAs }, machine, hold, notify }, { reason }) {
    if (hold?.hasResumed && (reason === 'timeout' || reason === 'interrupted')) {
      await machine.request('saveSnapshot', { kind: 'suspend' });
    }
    if ((save ?? saveAs) === undefined) return;
    if (reason !== 'timeout' && reason !== 'interrupted') return notify('the guest ended the run, so nothing is saved');
    if (saveAs !== undefined) await machine.request('saveSnapshot', { name: saveAs });
    if (save !== undefined) await machine.request('saveSnapshotFile', save);
  },
};

function startOf(options: Options): SnapshotStart | undefined {
  const { load, force, afresh } = options;
  if (load !== undefined) return { kind: 'load', snapshot: load, force };
  const isAltered = [...HARDWARE_OPTIONS, 'disk', 'share', 'net'].some((name) => options[name] !== undefined);
  return afresh || isAltered ? undefined : { kind: 'resume' };
}

function checkFile(target: string, { file, boot, disks }: MachineConfig): void {
  const needed = [file, boot.kernel, boot.initrd, boot.rom, ...disks.map(({ path }) => path)];
  if (needed.some((path) => path && isSameFile(path, target))) throw new Error('the machine needs that file');
  checkTarget(target);
}

function checking(subject: string, check: () => void): void {
  try {
    check();
  } catch (error) {
    throw new Error(`cannot save ${subject}: ${reasonOf(error)}`, { cause: error });
  }
}
