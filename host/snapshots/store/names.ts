import type { SnapshotLabel } from '../../protocol/snapshots';
import { SnapshotError } from '../errors';
import { labelProblem, nameFrom } from '../format/label';
import type { SnapshotStore, StoredSnapshot } from './snapshot-store';

export const AUTOMATIC_NAMES = { quick: 'Quick save', suspend: 'Suspended' } as const;

/** Whether the user chose its name. Such names are unique in a store. */
export function isNamedByUser({ kind, description }: StoredSnapshot): boolean {
  return kind === 'manual' || (kind === 'suspend' && description.name !== AUTOMATIC_NAMES.suspend);
}

/** Throws unless a snapshot may be given this label. `own` is its id, if it has one yet. */
export function checkLabel(store: SnapshotStore, label: SnapshotLabel, { unique = true, own = '' } = {}): void {
  const problem = labelProblem(label);
  if (problem) throw new SnapshotError(problem);
  if (unique && takenNames(store, own).has(label.name)) {
    throw new SnapshotError(`another snapshot is named ${JSON.stringify(label.name)}`);
  }
}

/** The first of `nameFor(1)`, `nameFor(2)` and so on that is free. */
export function freeName(store: SnapshotStore, nameFor: (attempt: number) => string, own?: string): string {
  const taken = takenNames(store, own);
  let attempt = 1;
  while (taken.has(nameFor(attempt))) attempt++;
  return nameFor(attempt);
}

export function freeNameLike(store: SnapshotStore, name: string, own?: string): string {
  return freeName(store, (attempt) => nameFrom(name, attempt === 1 ? '' : ` (${attempt})`), own);
}

function takenNames(store: SnapshotStore, except?: string): Set<string> {
  const named = store.catalogue().snapshots.filter((snapshot) => isNamedByUser(snapshot) && snapshot.id !== except);
  return new Set(named.map(({ description }) => description.name));
}
