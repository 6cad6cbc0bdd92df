/**
 * A snapshot lists its disks by keys. A key is where the disk lay at the time, so one disk may have had several: a disk
 * is renamed, a project is moved or copied. The store remembers each disk's former keys.
 */
import { existsSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { isSameFile, liesWithin } from '../../storage/paths';
import { isSameContent } from '../content';
import type { SnapshotStore } from '../store/snapshot-store';
import { type DiskFacts, DiskRecord, timeOf, wasTakenOf } from './disk-record';
import type { TrackedDisk } from './tracked-disk';

/** Relative for a disk in the machine's folder. */
export function keyOf(path: string, store: SnapshotStore): string {
  const folder = dirname(store.folder);
  return liesWithin(path, folder) ? relative(folder, path).replaceAll(sep, '/') : path;
}

export function pathOf(key: string, store: SnapshotStore): string {
  return resolve(dirname(store.folder), key);
}

export function recordOf(key: string, store: SnapshotStore): DiskRecord {
  return new DiskRecord(store.diskRecordFolder, key);
}

/** How many names two keys end with in common. A key may come from another kind of host. */
export function commonEnding(first: string, second: string): number {
  const [a, b] = [first, second].map((key) => key.split(/[\\/]/).reverse());
  const differs = a.findIndex((name, place) => name !== b[place]);
  return differs === -1 ? a.length : differs;
}

interface Guess {
  readonly disk: TrackedDisk;
  readonly key: string;
  readonly facts: DiskFacts | undefined;
  /** The key's file and the disk are one file. */
  readonly certain: boolean;
  readonly rank: number;
}

/** Gives each of the machine's disks its former keys, and tells which disks have gained one. */
export async function recognise(disks: readonly TrackedDisk[], store: SnapshotStore): Promise<Set<TrackedDisk>> {
  const sets = store.catalogue().snapshots.map(({ diskKeys }) => diskKeys);
  for (const disk of disks) if (disk.key !== null) disk.formerKeys = new Set(recordOf(disk.key, store).formerKeys());
  const strays = new Set(sets.flat().filter((key) => key !== null));
  for (const key of strays) if (disks.some((disk) => disk.answersTo(key))) strays.delete(key);
  const gained = new Set<TrackedDisk>();
  const guesses = [...strays].flatMap((key) => guessesFor(key, disks, sets, store));
  for (const guess of guesses.sort((a, b) => b.rank - a.rank)) {
    const { disk, key } = guess;
    const wereTwo = sets.some((keys) => keys.includes(key) && keys.some((other) => disk.answersTo(other)));
    if (!strays.has(key) || wereTwo || !(await isRight(guess, store))) continue;
    for (const former of [key, ...recordOf(key, store).formerKeys()]) {
      if (former !== disk.key) disk.formerKeys.add(former);
    }
    strays.delete(key);
    gained.add(disk);
  }
  return gained;
}

function guessesFor(
  key: string,
  disks: readonly TrackedDisk[],
  sets: readonly (string | null)[][],
  store: SnapshotStore,
): Guess[] {
  const facts = recordOf(key, store).read();
  return disks.flatMap((disk, drive) => {
    const { path, image } = disk.file;
    if (path === undefined) return [];
    const certain = wasTakenOf(facts, image.stamp()) || isSameFile(pathOf(key, store), path);
    const sameDrive = sets.some((keys) => keys[drive] === key);
    const rank = certain ? Number.MAX_SAFE_INTEGER : 2 * commonEnding(key, path) + Number(sameDrive);
    return { disk, key, facts, certain, rank };
  });
}

async function isRight({ disk, key, facts, certain }: Guess, store: SnapshotStore): Promise<boolean> {
  if (certain) return true;
  const isGone = !existsSync(pathOf(key, store));
  // It has come back to where it was.
  if (
    isGone &&
    recordOf(key, store)
      .formerKeys()
      .includes(disk.key ?? '')
  )
    return true;
  const isNamesake = commonEnding(key, disk.key ?? '') > 0;
  // A disk with a history of its own may be quite another. An inode's number alone is soon used again.
  if (recordOf(disk.key ?? '', store).read()) {
    return isGone && isNamesake && facts?.fingerprint.startsWith(`${disk.file.image.stamp().ino} `) === true;
  }
  if (isGone && isNamesake) return true;
  if (!facts?.chunks || facts.size !== disk.file.size) return false;
  // All blank disks are alike.
  if (facts.chunks.length === 0 && !isGone && !isNamesake) return false;
  return isSameContent(await disk.capture(), { size: facts.size, map: new Map(facts.chunks) });
}

/** The record that tells how the machine last left a disk, under whichever key. `others` are the machine's disks. */
export function latestRecordOf(disk: TrackedDisk, others: readonly TrackedDisk[], store: SnapshotStore): DiskRecord {
  const own = recordOf(disk.key ?? '', store);
  const keys = [...disk.formerKeys].filter((key) => !others.some((other) => other.key === key));
  if (keys.length === 0 || wasTakenOf(own.read(), disk.file.image.stamp())) return own;
  const dated = [own, ...keys.map((key) => recordOf(key, store))].map((record) => ({
    record,
    time: timeOf(record.read()),
  }));
  return dated.reduce((latest, next) => (next.time > latest.time ? next : latest)).record;
}
