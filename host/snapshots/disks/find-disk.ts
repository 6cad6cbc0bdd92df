import { existsSync, realpathSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { liesWithin } from '../../storage/paths';
import { isSameContent, type MappedContent } from '../content';
import { DiskChangedError, DiskMissingError, SnapshotError } from '../errors';
import type { SnapshotStore } from '../store/snapshot-store';
import { commonEnding, pathOf, recordOf } from './disk-keys';
import { wasTakenOf } from './disk-record';
import type { MachineDisks } from './machine-disks';
import type { TrackedDisk } from './tracked-disk';

/**
 * `force` goes over a disk that changed outside. `resume` writes to none of the user's disks. `finish` takes up a load
 * that was interrupted, and so has kept the earlier state already.
 */
export type LoadMode = 'load' | 'force' | 'resume' | 'finish';

/** A writable disk of the machine's, as a snapshot has it. */
export interface WantedDisk {
  readonly key: string;
  readonly drive: number;
  readonly content: MappedContent;
  /** The keys of all the snapshot's drives. */
  readonly keys: readonly (string | null)[];
}

/** Finds the disks that one snapshot was taken of. */
export class DiskFinder {
  private readonly taken = new Set<TrackedDisk>();

  constructor(
    private readonly disks: MachineDisks,
    private readonly store: SnapshotStore,
    private readonly mode: LoadMode,
  ) {}

  /** Gives nothing only to a load that is forced, which is then to run on a temporary copy. */
  async find(wanted: WantedDisk): Promise<TrackedDisk | undefined> {
    const disk = await this.search(wanted);
    if (disk) this.taken.add(disk);
    return disk;
  }

  private async search(wanted: WantedDisk): Promise<TrackedDisk | undefined> {
    const { key, keys, drive } = wanted;
    const path = pathOf(key, this.store);
    const free = this.disks.all.filter((disk) => !this.taken.has(disk) && disk.key !== null);
    const unclaimed = free.filter((disk) => !keys.includes(disk.key));
    const known = free.find((disk) => disk.key === key) ?? unclaimed.find((disk) => disk.answersTo(key));
    if (known && !known.file.readOnly) {
      if (known.lostKeys.has(key)) throw new SnapshotError(`${path} was moved or replaced while the machine ran`);
      if (!this.disks.isLent(known) || (await holds(known, wanted))) return known;
      return this.without(`its disk ${path} is detached or read-only now`, 'Attach it writable');
    }
    if (known) return this.despiteReadOnly(known, wanted);

    const others = unclaimed.filter((disk) => !disk.file.readOnly && !keys.some((other) => disk.answersTo(other)));
    const namesake = others.find((disk) => commonEnding(key, disk.key ?? '') > 0);
    const successor = namesake ?? others.find((disk) => plainName(disk.key ?? '') === plainName(key));
    const inItsDrive = others.find((disk) => disk === this.disks.own[drive] && wanted.content.map.size > 0);
    for (const disk of [successor, inItsDrive]) {
      if (disk && (await holds(disk, wanted))) return this.disks.adopt(disk, key);
    }
    // Where a project was copied, the file at the old place is the original's.
    const detached = namesake ? undefined : await this.reattach(wanted);
    if (detached) return detached;
    if (!successor && !existsSync(path)) return this.without(`its disk ${path} is missing`, 'Put it back or attach it');
    if (!successor) return this.without(`its disk ${path} is not among the machine's disks`, 'Attach it');
    if (this.mode !== 'force') throw new DiskChangedError(successor.file.path ?? '');
    successor.changedOutside = true;
    return this.disks.adopt(successor, key);
  }

  /** An edit takes effect when the machine boots. A suspended one is still running, on the disks that it had. */
  private async despiteReadOnly(disk: TrackedDisk, wanted: WantedDisk): Promise<TrackedDisk | undefined> {
    const { place } = disk.file;
    if (this.mode !== 'resume') return this.without(`its disk ${place} is read-only now`, 'Make it writable');
    if (!(await holds(disk, wanted))) throw new DiskChangedError(place);
    return this.disks.reopenWritable(disk);
  }

  /** Only a disk that is just as the snapshot has it, so that nothing of a detached disk is ever overwritten. */
  private async reattach(wanted: WantedDisk): Promise<TrackedDisk | undefined> {
    if (!wasTheMachines(wanted.key, this.store)) return undefined;
    return this.disks.reopen(wanted.key, (candidate) => holds(candidate, wanted));
  }

  private without(problem: string, remedy: string): undefined {
    if (this.mode !== 'force') {
      const otherwise = this.mode === 'load' ? ', or force the load to run on a temporary copy' : '';
      throw new DiskMissingError(`${problem}. ${remedy} again${otherwise}`);
    }
    this.disks.notify(`The snapshot runs on a temporary copy, since ${problem}. No write reaches that file.`);
    return undefined;
  }
}

/**
 * Whether a key may be opened. A store can come from a stranger, so the file must lie in the machine's folder, or be
 * the very one of which the store has the inode and the time, to the nanosecond.
 */
export function wasTheMachines(key: string, store: SnapshotStore): boolean {
  try {
    const path = realpathSync(pathOf(key, store));
    if (liesWithin(path, realpathSync(dirname(store.folder)))) return true;
    return wasTakenOf(recordOf(key, store).read(), statSync(path, { bigint: true }));
  } catch {
    return false;
  }
}

async function holds(disk: TrackedDisk, { content }: WantedDisk): Promise<boolean> {
  return disk.file.size === content.size && isSameContent(await disk.capture(), content);
}

/** Without the number that a duplicate may put before a name, and the checksum in that of an unpacked copy. */
function plainName(key: string): string {
  return key.replace(/^.*[\\/]/, '').replace(/^\d+-|\.[\da-f]{8}(?=\.[^.]+$)/g, '');
}
