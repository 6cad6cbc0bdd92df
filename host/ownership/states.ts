import { SnapshotStore, snapshotFolderOf } from '../snapshots/store/snapshot-store';
import { isSuspended } from '../snapshots/store/suspension';
import { hasRuns } from './runs';

/** The state of a machine that the asker does not run. */
export type RestingState = 'off' | 'suspended' | 'elsewhere';

export function stateOf(machineFile: string): RestingState {
  if (hasRuns(machineFile)) return 'elsewhere';
  return isSuspended(snapshotFolderOf(machineFile)) ? 'suspended' : 'off';
}

/** Why the machine's lock cannot be had. */
export function inUse(machineFile: string): Error {
  return new Error(
    hasRuns(machineFile)
      ? 'the machine is running elsewhere, and its disks and snapshots are in use: end that run first'
      : "the machine's snapshots are in use by another Trente: try again when it has finished",
  );
}

/** Nobody changes the machine's snapshots or its disks during `work`. */
export function whileUnowned<Result>(machineFile: string, work: () => Promise<Result>): Promise<Result> {
  return SnapshotStore.using(snapshotFolderOf(machineFile), (store) => {
    if (!store.takeLock()) throw inUse(machineFile);
    return work();
  });
}

/** For taking the machine's folder away. Even a run that stores nothing refuses that. */
export function whileOff(machineFile: string, work: () => Promise<void>): Promise<void> {
  return SnapshotStore.using(snapshotFolderOf(machineFile), (store) => {
    if (hasRuns(machineFile) || !store.takeLock()) throw inUse(machineFile);
    // Windows moves no folder that holds an open file, which also stops it if a run begins now.
    if (process.platform === 'win32') store.unlock();
    return work();
  });
}
