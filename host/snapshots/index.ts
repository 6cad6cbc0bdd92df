/** Snapshots from the main thread. A running machine saves and loads through its worker: see `protocol/snapshots.ts`. */
export { DISK_CHANGED, DISK_MISSING } from './errors';
export { exportDisk, exportSnapshot } from './export';
export { SNAPSHOT_EXTENSION } from './format/file-manifest';
export { inspectSnapshot, listSnapshots, previewSnapshot, type SnapshotInfo, undoOfLastLoad } from './inspect';
export { importAsMachine } from './new-machine';
export type { SnapshotSource } from './source';
export { changeSnapshots } from './store/changes';
export { snapshotFolderOf } from './store/snapshot-store';
export { isSuspended } from './store/suspension';
export { problemWith } from './verify';
