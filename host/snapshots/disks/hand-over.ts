import { mkdirSync, rmSync, statSync } from 'node:fs';
import type { DiskFile } from '../../disks';
import { fingerprintOf } from '../../disks/disk-image';
import { SnapshotStore } from '../store/snapshot-store';
import { suspensionIn } from '../store/suspension';
import { keyOf, latestRecordOf, pathOf, recognise, recordOf } from './disk-keys';
import { wasTheMachines } from './find-disk';
import { TrackedDisk } from './tracked-disk';

/** The disks of a machine that is off, as its store knows them. It serves to give a duplicate's snapshots their disks. */
export class DiskHandOver {
  private readonly store: SnapshotStore;
  private readonly disks: TrackedDisk[] = [];

  constructor(folder: string) {
    this.store = new SnapshotStore(folder);
  }

  /** Takes the disks that the machine's settings list. */
  async recognise(files: readonly DiskFile[]): Promise<void> {
    for (const file of files) this.add(file);
    await recognise(this.disks, this.store);
  }

  add(file: DiskFile): void {
    this.disks.push(new TrackedDisk(file, keyOf(file.place, this.store)));
  }

  /** The files that a suspended guest will go on writing, whatever the settings say by now. */
  writtenBySuspension(): string[] {
    const suspension = suspensionIn(this.store);
    return (suspension?.diskKeys ?? []).flatMap((key, drive) => {
      if (key === null || suspension?.description.disks[drive]?.readOnly) return [];
      return this.diskOf(key)?.file.path ?? (wasTheMachines(key, this.store) ? pathOf(key, this.store) : []);
    });
  }

  /** Rewrites a copy of the store, so that it leads to no disk of the original. `copies` has each copied disk's new path. */
  async rewrite(folder: string, copies: ReadonlyMap<string, string>): Promise<void> {
    if (!this.store.exists && this.store.ids().length === 0) return;
    await SnapshotStore.using(folder, (copy) => this.rewriteStore(copy, copies));
  }

  private async rewriteStore(copy: SnapshotStore, copies: ReadonlyMap<string, string>): Promise<void> {
    copy.lock();
    const newKey = (key: string | null): string | null => {
      const path = copies.get((key !== null && this.diskOf(key)?.file.path) || '');
      return path === undefined ? key : keyOf(path, copy);
    };
    for (const snapshot of copy.catalogue().snapshots) {
      const diskKeys = snapshot.diskKeys.map(newKey);
      if (diskKeys.some((key, drive) => key !== snapshot.diskKeys[drive]))
        await copy.rewrite({ ...snapshot, diskKeys });
    }
    rmSync(copy.diskRecordFolder, { recursive: true, force: true });
    mkdirSync(copy.diskRecordFolder);
    for (const disk of this.disks) {
      const path = copies.get(disk.file.place);
      if (path === undefined) continue;
      const fingerprint = fingerprintOf(statSync(path, { bigint: true }));
      const record = latestRecordOf(disk, this.disks, this.store);
      await record.copyTo(recordOf(keyOf(path, copy), copy), disk.file.image.stamp(), fingerprint);
    }
  }

  private diskOf(key: string): TrackedDisk | undefined {
    return this.disks.find((disk) => disk.key === key) ?? this.disks.find((disk) => disk.answersTo(key));
  }
}
