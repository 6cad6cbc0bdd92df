import type { WorkerContext } from '../../worker/feature';

/** What saving and loading need from the worker. Its disks are those that the user gave: a snapshot reaches no other file. */
export type SnapshotHost = Omit<WorkerContext, 'machine' | 'started' | 'wake'>;
