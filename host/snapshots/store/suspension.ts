import { letGo, makeLasting } from './automatic';
import { SnapshotStore, type StoredSnapshot } from './snapshot-store';
import { collectGarbage } from './usage';

/** It stays while the machine runs on from it, until something newer is stored or the guest powers off. */
export function suspensionIn(store: SnapshotStore): StoredSnapshot | undefined {
  return store.catalogue().snapshots.findLast(({ kind }) => kind === 'suspend');
}

/** No start resumes the suspended state from now on. It stays in the tree. */
export async function retireSuspension(store: SnapshotStore): Promise<void> {
  for (let suspended; (suspended = suspensionIn(store));) {
    store.lock();
    if (!(await makeLasting(store, suspended))) await store.rewrite({ ...suspended, kind: 'undo' });
  }
}

/** For a suspension that holds nothing any more which is not stored elsewhere. */
export async function dropSuspension(store: SnapshotStore): Promise<void> {
  for (let suspended; (suspended = suspensionIn(store));) {
    store.lock();
    await letGo(store, suspended);
  }
  await collectGarbage(store);
}

export function isSuspended(folder: string): boolean {
  return suspensionIn(new SnapshotStore(folder)) !== undefined;
}
