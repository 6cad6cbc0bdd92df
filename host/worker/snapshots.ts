import { snapshotFolderOf } from '../snapshots/store/snapshot-store';
import { WorkerSnapshots } from '../snapshots/worker';
import type { Feature, WorkerContext } from './feature';

/** Every machine starts through this feature, since an interrupted load must be finished before a guest runs. */
export function snapshotsFeature(context: WorkerContext): Feature {
  const { file, snapshot, role } = context.config;
  const snapshots = new WorkerSnapshots(context, file && snapshotFolderOf(file), role);
  return {
    requests: {
      saveSnapshot: (options) => snapshots.saveSnapshot(options),
      loadSnapshot: (options) => snapshots.loadSnapshot(options),
      changeSnapshots: (change) => snapshots.changeSnapshots(change),
      saveSnapshotFile: (target) => snapshots.saveSnapshotFile(target),
      saveDisksFile: (target) => snapshots.saveDisksFile(target),
      hasTemporaryWrites: () => snapshots.hasTemporaryWrites(),
      giveHistory: (histories) => snapshots.giveHistory(histories),
    },
    boot: () => snapshots.start(snapshot).then(() => true),
    close: () => snapshots.close(),
  };
}
