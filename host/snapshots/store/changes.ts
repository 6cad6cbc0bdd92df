import type { SnapshotLabel, StoreChange } from '../../protocol/snapshots';
import { failing, SnapshotError } from '../errors';
import type { Snapshot } from '../format/description';
import { readSnapshotFile } from '../format/read-file';
import { checkState } from '../verify';
import type { Watch } from '../watch';
import { checkLabel, freeNameLike } from './names';
import { type Manifest, SnapshotStore, type StoredSnapshot } from './snapshot-store';
import { storeContent } from './stored-content';
import { retireSuspension, suspensionIn } from './suspension';
import { collectGarbage } from './usage';

/** For a machine that is not running. */
export function changeSnapshots(folder: string, change: StoreChange, watch?: Watch): Promise<string> {
  return SnapshotStore.using(folder, (store) => changeStore(store, change, watch));
}

/** Takes the store's lock, and leaves it held. Gives the id of the snapshot that it changed or made. */
export function changeStore(store: SnapshotStore, change: StoreChange, watch?: Watch): Promise<string> {
  const subject = change.action === 'import' ? change.file : JSON.stringify(change.snapshot);
  return failing(`${change.action} ${subject}`, () => {
    if (change.action === 'import') return importFile(store, change, watch);
    return change.action === 'delete' ? remove(store, change.snapshot) : relabel(store, change.snapshot, change);
  });
}

/** Runs `write`, and when it fails gives back the space that it took, since a full disk is the likeliest cause. */
export async function tidyingOnFailure<Result>(store: SnapshotStore, write: () => Promise<Result>): Promise<Result> {
  try {
    return await write();
  } catch (error) {
    // The first failure is the one to tell; whatever is left now goes with the next collection.
    await collectGarbage(store).catch(() => {});
    throw error;
  }
}

async function relabel(store: SnapshotStore, nameOrId: string, changes: Partial<SnapshotLabel>): Promise<string> {
  const { id } = store.find(nameOrId);
  store.lock();
  const snapshot = store.find(id);
  const { description } = snapshot;
  const label = { name: changes.name?.trim() ?? description.name, note: changes.note ?? description.note };
  const isRenamed = label.name !== description.name;
  checkLabel(store, label, { own: id, unique: isRenamed });
  // A machine stays suspended whatever its suspension is called.
  const kind = isRenamed && snapshot.kind !== 'suspend' ? 'manual' : snapshot.kind;
  await store.rewrite({ ...snapshot, kind, description: { ...description, ...label } });
  return id;
}

async function remove(store: SnapshotStore, nameOrId: string): Promise<string> {
  const id = store.ids().includes(nameOrId) ? nameOrId : store.find(nameOrId).id;
  store.lock();
  if (store.hasJournal) throw new SnapshotError('a load was interrupted; start the machine to finish it first');
  const wasSuspension = suspensionIn(store)?.id === id;
  await store.remove(id);
  // An older one, which a crash has left, must not take its place.
  if (wasSuspension) await retireSuspension(store);
  await collectGarbage(store);
  return id;
}

function importFile(
  store: SnapshotStore,
  { file, name: wantedName }: { file: string; name?: string },
  watch: Watch | undefined,
): Promise<string> {
  const use = async (snapshot: Snapshot): Promise<string> => {
    await checkState(snapshot);
    store.lock();
    const name = wantedName?.trim() ?? freeNameLike(store, snapshot.description.name);
    const description = { ...snapshot.description, name };
    checkLabel(store, description);
    const diskKeys = description.disks.map(() => null);
    return (await tidyingOnFailure(store, () => storeImported(store, { ...snapshot, description }, diskKeys))).id;
  };
  return readSnapshotFile(file, use, watch);
}

export async function storeImported(
  store: SnapshotStore,
  { description, parts: contents }: Snapshot,
  diskKeys: Manifest['diskKeys'],
): Promise<StoredSnapshot> {
  const parts: Manifest['parts'] = {};
  for (const [name, content] of contents) parts[name] = await storeContent(store.chunks, content);
  return store.add({ kind: 'manual', ancestors: [], description, diskKeys, parts });
}
