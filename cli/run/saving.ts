import { join, relative, sep } from 'node:path';
import { reasonOf, UsageError } from '../../host/errors';
import { doorOf, withOutputs } from '../../host/own-files';
import { rescue } from '../../host/rescue';
import { SNAPSHOT_EXTENSION } from '../../host/snapshots/format/file-manifest';
import { checkLabel } from '../../host/snapshots/store/names';
import { snapshotFolderOf, SnapshotStore } from '../../host/snapshots/store/snapshot-store';
import { claim } from '../../host/storage/door';
import { isSameFile } from '../../host/storage/paths';
import { absolutePath, parsedBy } from '../arguments';
import { commandLine } from '../output';
import { progressLine } from '../progress';
import { isFromOutside, type Run, type RunEnd, type RunFeature } from './feature';

export interface SavingOptions {
  readonly restore?: string;
  readonly save?: string;
  readonly saveAs?: string;
}

type FileRequest = 'saveSnapshotFile' | 'saveDisksFile';

/** The real path of `--save`, as it was before the guest ran. */
const targets = new WeakMap<Run<SavingOptions>, string>();
/** The runs whose save is due, even if the guest powers off before it stops. */
const endedFromOutside = new WeakSet<Run<SavingOptions>>();

/** What a run stores as it ends: the saves that were asked for, and a new suspension for one that it resumed. */
export const savingFeature: RunFeature<SavingOptions> = {
  addOptions(command) {
    command
      .option(
        '--save <file>',
        'write a self-contained snapshot when a timeout, a signal or Ctrl-A x ends the run',
        parsedBy(absolutePath),
      )
      .option('--save-as <name>', "the same, as one of the machine's own snapshots");
  },

  config: (config, { save }) => withOutputs(config, save),

  /** A mistake should show now, and not after a long run. */
  beforeStart(run) {
    const { save, saveAs } = run.options;
    const { file } = run.config;
    if (saveAs !== undefined) {
      if (file === undefined) throw noStore();
      const store = new SnapshotStore(snapshotFolderOf(file));
      checking(JSON.stringify(saveAs), () => checkLabel(store, { name: saveAs.trim(), note: '' }));
    }
    if (save !== undefined) checking(save, () => targets.set(run, claim(save, doorOf(run.config), 'snapshot').path));
  },

  beforePause: (run) => void endedFromOutside.add(run),

  async atEnd(run, end) {
    const request = isFromOutside(end) ? 'saveSnapshotFile' : 'saveDisksFile';
    const outcomes = [];
    for (const save of savesAt(run, end)) outcomes.push(await attempt(run, save));
    // The file comes last, and holds all that a second one would.
    if (!outcomes.includes(false) || (targets.has(run) && outcomes.at(-1))) return;
    const name = targets.get(run) ?? `machine${SNAPSHOT_EXTENSION}`;
    await attempt(run, async () => {
      const path = await rescue(name, doorOf(run.config), 'snapshot', (place) => run.machine.request(request, place));
      return `a save failed, so the machine is saved elsewhere; to go on from it: ${commandLine('run', '--restore', path)}`;
    });
  },
};

/** Whether the running state will be stored, if the run is ended from outside. */
export function keepsState({ options: { save, saveAs }, hold }: Run<SavingOptions>): boolean {
  return (save ?? saveAs) !== undefined || hold?.hasResumed === true;
}

export function noStore(): Error {
  return new UsageError('only a machine that has a machine file keeps snapshots; use --save and --restore');
}

/** Each gives a line on how to go on from it. */
function savesAt(run: Run<SavingOptions>, end: RunEnd): (() => Promise<string>)[] {
  const { given, options, machine, hold, notify } = run;
  const { saveAs: name } = options;
  const target = targets.get(run);
  const again = (...words: string[]): string => commandLine('run', ...(given === undefined ? [] : [given]), ...words);

  const suspend = async (): Promise<string> => {
    await machine.request('saveSnapshot', { kind: 'suspend' });
    return `the machine is suspended again; to go on: ${again()}`;
  };
  const store = async (): Promise<string> => {
    const saved = await machine.request('saveSnapshot', { name });
    return `saved the snapshot ${JSON.stringify(saved.name)}; to go on from it: ${again('--load', saved.name)}`;
  };
  const write = (path: string, request: FileRequest, what: string) => async (): Promise<string> => {
    await machine.request(request, path);
    return `saved ${what}; to go on from it: ${commandLine('run', '--restore', fromHere(path))}`;
  };

  if (isFromOutside(end)) {
    const file = target === undefined ? [] : [write(target, 'saveSnapshotFile', 'the machine')];
    return [...(hold?.hasResumed ? [suspend] : []), ...(name === undefined ? [] : [store]), ...file];
  }
  if (target !== undefined && keepsDisks(run, target)) {
    return [write(target, 'saveDisksFile', 'the machine, ready to boot from its disks')];
  }
  if ((target ?? name) !== undefined) notify('the guest ended the run, so nothing is saved');
  return [];
}

/** A restored machine's disks go with the run. One that has none must not trade its own state for a cold boot. */
function keepsDisks(run: Run<SavingOptions>, target: string): boolean {
  const { restore } = run.options;
  if (restore === undefined) return endedFromOutside.has(run);
  return run.machine.hardware?.drives.includes('disk') || !isSameFile(restore, target);
}

/** Tells whether it worked. A failure is the run's, once all the rest has been tried. */
async function attempt({ machine, notify, fail }: Run<SavingOptions>, save: () => Promise<string>): Promise<boolean> {
  const line = progressLine('Saving the machine');
  const stopShowing = machine.on('saveProgress', line.show);
  try {
    notify(await save().finally(line.clear));
    return true;
  } catch (error) {
    fail(error);
    return false;
  } finally {
    stopShowing();
  }
}

function fromHere(path: string): string {
  return path.startsWith(join(process.cwd(), sep)) ? relative('', path) : path;
}

function checking(subject: string, check: () => void): void {
  try {
    check();
  } catch (error) {
    throw new Error(`cannot save ${subject}: ${reasonOf(error)}`, { cause: error });
  }
}
