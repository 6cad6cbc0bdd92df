import type { SnapshotKind } from '../../protocol/snapshots';
import { freeNameLike, isNamedByUser } from './names';
import type { SnapshotStore, StoredSnapshot } from './snapshot-store';

const KEPT: Readonly<Record<Exclude<SnapshotKind, 'manual'>, number>> = { quick: 5, undo: 10, suspend: 1 };

/** An automatic snapshot that the user has given a name or a note becomes a manual one. Tells whether it did. */
export async function makeLasting(store: SnapshotStore, snapshot: StoredSnapshot): Promise<boolean> {
  const { id, description } = snapshot;
  if (!isNamedByUser(snapshot) && description.note === '') return false;
  const name = freeNameLike(store, description.name, id);
  await store.rewrite({ ...snapshot, kind: 'manual', description: { ...description, name } });
  return true;
}

/** Ends an automatic snapshot's time. Its chunks stay until they are collected. */
export async function letGo(store: SnapshotStore, snapshot: StoredSnapshot): Promise<void> {
  if (!(await makeLasting(store, snapshot))) await store.remove(snapshot.id);
}

/** Lets the older automatic snapshots go, and tells whether there were any. */
export async function removeSurplus(store: SnapshotStore): Promise<boolean> {
  const { snapshots } = store.catalogue();
  const surplus = Object.entries(KEPT).flatMap(([kind, kept]) =>
    snapshots.filter((snapshot) => snapshot.kind === kind).slice(0, -kept),
  );
  for (const snapshot of surplus) await letGo(store, snapshot);
  return surplus.length > 0;
}
