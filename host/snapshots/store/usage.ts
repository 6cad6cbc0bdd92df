import { readdirSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { SnapshotList } from '../../protocol/snapshots';
import { PARTIAL_SUFFIX } from '../../storage/drafts';
import { SnapshotError } from '../errors';
import { shareTime } from '../tasks';
import type { SnapshotStore, StoredSnapshot } from './snapshot-store';
import { readTable } from './stored-content';

/** Tells which chunks snapshots use. */
class ChunkUse {
  /** A table was damaged, so some chunks that are in use went untold. */
  incomplete = false;

  constructor(private readonly store: SnapshotStore) {}

  async of({ parts }: StoredSnapshot): Promise<Set<string>> {
    const hashes = new Set<string>();
    for (const [, table] of Object.values(parts).flatMap((part) => part.tables)) {
      hashes.add(table);
      for (const hash of await this.listedBy(table)) hashes.add(hash);
      await shareTime();
    }
    return hashes;
  }

  private async listedBy(table: string): Promise<Iterable<string>> {
    try {
      return (await readTable(this.store.chunks, table)).values();
    } catch (error) {
      if (!(error instanceof SnapshotError)) throw error;
      this.incomplete = true;
      return [];
    }
  }
}

export async function summarise(store: SnapshotStore): Promise<SnapshotList> {
  const { snapshots, unreadable } = store.catalogue();
  const use = new ChunkUse(store);
  const tallies = snapshots.map(() => ({ bytes: 0, ownBytes: 0 }));
  /** The one snapshot that uses a chunk, or `undefined` once a second does. */
  const owners = new Map<string, (typeof tallies)[number] | undefined>();
  let bytes = 0;
  for (const [place, snapshot] of snapshots.entries()) {
    for (const hash of await use.of(snapshot)) {
      const isNew = !owners.has(hash);
      if (isNew) await shareTime();
      tallies[place].bytes += store.chunks.sizeOf(hash);
      owners.set(hash, isNew ? tallies[place] : undefined);
    }
  }
  for (const [hash, owner] of owners) {
    bytes += store.chunks.sizeOf(hash);
    if (owner) owner.ownBytes += store.chunks.sizeOf(hash);
  }
  const ids = new Set(snapshots.map(({ id }) => id));
  const nearest = (lineage: readonly string[]): string | null => lineage.find((id) => ids.has(id)) ?? null;
  return {
    snapshots: snapshots.map(({ id, kind, ancestors, description: { name, note, created } }, place) => {
      return { id, name, note, kind, parent: nearest(ancestors), created, ...tallies[place] };
    }),
    unreadable,
    current: nearest(store.lineage()),
    bytes,
  };
}

/**
 * Removes the chunks that no snapshot uses. While a snapshot is damaged or is a newer release's, nobody can tell which
 * those are, and all stay: a file put back from a backup must find its chunks.
 */
export async function collectGarbage(store: SnapshotStore): Promise<void> {
  for (const folder of [store.folder, store.manifestFolder, store.diskRecordFolder]) {
    const partial = readdirSync(folder).filter((name) => name.endsWith(PARTIAL_SUFFIX));
    for (const name of partial) await rm(join(folder, name), { force: true });
  }
  const { snapshots, unreadable } = store.catalogue();
  const use = new ChunkUse(store);
  const wanted = new Set<string>();
  for (const snapshot of snapshots) for (const hash of await use.of(snapshot)) wanted.add(hash);
  if (unreadable.length === 0 && !use.incomplete) await store.chunks.keepOnly(wanted);
}
