import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { createScratchDisk, type DiskFile, openDisk } from '../../disks';
import type { DiskTraits } from '../../disks/disk-file';
import type { DiskImage } from '../../disks/disk-image';
import type { SnapshotStore } from '../store/snapshot-store';
import { allFinished } from '../tasks';
import { keyOf, latestRecordOf, pathOf, recognise, recordOf } from './disk-keys';
import { TrackedDisk } from './tracked-disk';

/** The disks that the user gave a machine, and those that a snapshot has besides. */
export class MachineDisks {
  /** As the machine's settings list them. */
  readonly own: readonly TrackedDisk[];
  /** In the present machine's drives. */
  attached: readonly TrackedDisk[] = [];
  /** The user's too, but the settings have been edited since the guest got them. */
  private readonly reopened: TrackedDisk[] = [];
  /** What to tell of a reopened disk, once a guest is sure to run on it. */
  private readonly untold = new Map<TrackedDisk, string>();
  private hasStarted = false;
  private readonly scratch = new Set<TrackedDisk>();

  constructor(
    files: readonly DiskFile[],
    private readonly store: SnapshotStore | undefined,
    readonly notify: (notice: string) => void,
  ) {
    this.own = files.map((file) => this.track(file));
  }

  /** Every disk of the user's that is open. */
  get all(): readonly TrackedDisk[] {
    return [...this.own, ...this.reopened];
  }

  /** The machine's folder, if it has one. */
  get folder(): string | undefined {
    return this.store && dirname(this.store.folder);
  }

  isScratch(disk: TrackedDisk): boolean {
    return this.scratch.has(disk);
  }

  addScratch(size: number, traits: Omit<DiskTraits, 'path'>): TrackedDisk {
    const disk = new TrackedDisk(createScratchDisk(size, traits), null);
    this.scratch.add(disk);
    return disk;
  }

  /** Also closes the scratch disks that are then in no drive. */
  attach(disks: readonly TrackedDisk[]): void {
    this.attached = disks;
    for (const disk of this.scratch) if (!disks.includes(disk) && this.scratch.delete(disk)) disk.file.close();
    if (this.hasStarted) this.tell();
  }

  /** The guest is about to run. */
  noteStarted(): void {
    this.hasStarted = true;
    this.tell();
  }

  /** Whether the disk is open only for a suspension that no guest has gone on from. */
  isLent(disk: TrackedDisk): boolean {
    return !this.hasStarted && this.reopened.includes(disk);
  }

  async recall(): Promise<void> {
    const { store, own } = this;
    if (!store) return;
    const renamed = await recognise(own, store);
    if (!store.exists) return;
    await allFinished(
      own.map(async (disk) => {
        if (disk.key === null) return;
        const latest = latestRecordOf(disk, own, store);
        // First, since a disk that has a record is not guessed at again.
        if (renamed.has(disk)) await this.writeFormerKeys(disk);
        await disk.recall(recordOf(disk.key, store), latest);
      }),
    );
  }

  async noteSaved(disks: readonly TrackedDisk[], keptForGood: boolean): Promise<void> {
    const { store } = this;
    if (store)
      await allFinished(disks.map((disk) => disk.key && disk.noteSaved(recordOf(disk.key, store), keptForGood)));
  }

  /** From now on, the snapshots that list `key` mean this disk. */
  async adopt(disk: TrackedDisk, key: string): Promise<TrackedDisk> {
    disk.formerKeys.add(key);
    await this.writeFormerKeys(disk);
    return disk;
  }

  /** Opens a disk that the settings do not list, and keeps it for the run if it `fits`. */
  async reopen(key: string, fits: (disk: TrackedDisk) => Promise<boolean>): Promise<TrackedDisk | undefined> {
    const { store } = this;
    if (!store) return undefined;
    const disk = this.track(await openDisk({ path: pathOf(key, store) }));
    try {
      disk.formerKeys = new Set(recordOf(key, store).formerKeys());
      await disk.recall(recordOf(key, store));
      if (await fits(disk)) this.reopened.push(disk);
      const usual = 'The guest was using it, and goes on with it until the next cold start.';
      this.untold.set(disk, `The machine's settings do not name ${disk.file.place}. ${usual}`);
    } finally {
      if (!this.reopened.includes(disk)) await disk.close().finally(() => disk.file.close());
    }
    return this.reopened.includes(disk) ? disk : undefined;
  }

  /** The read-only disk must let go of its lock. It reads through the writable one from then on. */
  async reopenWritable(disk: TrackedDisk): Promise<TrackedDisk | undefined> {
    const { key, file } = disk;
    await disk.close();
    file.close();
    let writable;
    try {
      writable = await this.reopen(key ?? '', () => Promise.resolve(true));
    } finally {
      file.exchange((writable?.file ?? (await openDisk({ path: file.place, readOnly: true }))).image.beneath);
    }
    disk.key = null;
    const notice = `${file.place} becomes read-only at the next cold start. Until then the guest goes on writing to it.`;
    if (writable) this.untold.set(writable, notice);
    return writable;
  }

  /** The disk's file now lies at `path`, or the disk goes on in a new one there, which is `image`. */
  async follow(disk: TrackedDisk, path: string, image?: DiskImage): Promise<void> {
    const { store } = this;
    // A disk that has moved with the whole folder has kept its key.
    const key = store && existsSync(dirname(store.folder)) ? keyOf(path, store) : disk.key;
    if (image) disk.exchange(image);
    disk.file.path = path;
    if (!store || key === null || key === disk.key) return;
    await disk.changeKey(key, store.exists ? recordOf(key, store) : undefined);
    await this.writeFormerKeys(disk);
  }

  async close(): Promise<void> {
    this.attach([]);
    try {
      await allFinished(this.all.map((disk) => disk.close()));
    } finally {
      for (const { file } of this.reopened) file.close();
    }
  }

  private tell(): void {
    for (const [disk, notice] of this.untold)
      if (this.attached.includes(disk) && this.untold.delete(disk)) this.notify(notice);
  }

  private track(file: DiskFile): TrackedDisk {
    return new TrackedDisk(file, file.path !== undefined && this.store ? keyOf(file.path, this.store) : null);
  }

  private async writeFormerKeys({ key, formerKeys }: TrackedDisk): Promise<void> {
    if (this.store && key !== null) await recordOf(key, this.store).writeFormerKeys([...formerKeys]);
  }
}
