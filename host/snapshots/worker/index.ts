import type { MachineConfig } from '../../machine-config';
import type {
  LoadOptions,
  LoadResult,
  SaveOptions,
  SaveResult,
  SnapshotRequests,
  SnapshotStart,
  StoreChange,
} from '../../protocol/snapshots';
import { DiskWatch } from '../disks/disk-watch';
import { MachineDisks } from '../disks/machine-disks';
import { failing, SnapshotError } from '../errors';
import { SnapshotStore } from '../store/snapshot-store';
import { TaskQueue } from '../tasks';
import { PresentMachine } from './present-machine';
import { restoreFromFile, saveToFile } from './self-contained';
import type { SnapshotHost } from './snapshot-host';
import { StoredSnapshots } from './stored-snapshots';

/** The worker's side of snapshots. Every machine starts through it, and its requests are served one after another. */
export class WorkerSnapshots implements SnapshotRequests {
  private readonly queue = new TaskQueue();
  private readonly present: PresentMachine;
  private readonly diskWatch: DiskWatch;
  private stored?: StoredSnapshots;

  /** `folder` is the machine's store. A machine with no machine file has none. */
  constructor(
    private readonly host: SnapshotHost,
    folder: string | undefined,
    role?: MachineConfig['role'],
  ) {
    const store = folder === undefined ? undefined : new SnapshotStore(folder, role === 'owner');
    this.present = new PresentMachine(host, new MachineDisks(host.disks, store, host.notify));
    this.diskWatch = new DiskWatch(this.present.disks, this.queue, host.hold);
    if (store && role !== 'visitor') this.stored = new StoredSnapshots(this.present, store);
  }

  /** Gives the host its first machine. */
  start(from?: SnapshotStart): Promise<void> {
    return this.queue
      .run(async () => {
        const { present } = this;
        if (from?.kind === 'restore') {
          this.stored = undefined;
          return failing(`restore ${from.file}`, () => restoreFromFile(present, from.file));
        }
        await present.disks.recall();
        if (!this.stored && from?.kind !== 'load') return present.boot();
        await this.ownSnapshots().start(from);
        this.tidyLater();
      })
      .then(() => this.present.disks.noteStarted());
  }

  saveSnapshot(options: SaveOptions): Promise<SaveResult> {
    return this.changing(() => failing('save a snapshot', () => this.ownSnapshots().save(options)));
  }

  loadSnapshot(options: LoadOptions): Promise<LoadResult> {
    return this.changing(() => this.ownSnapshots().load(options));
  }

  changeSnapshots(change: StoreChange): Promise<string> {
    return this.changing(() => this.ownSnapshots().change(change));
  }

  saveSnapshotFile(file: string): Promise<void> {
    return this.queue.run(() => failing(`save ${file}`, () => saveToFile(this.present, file)));
  }

  saveDisksFile(file: string): Promise<void> {
    return this.queue.run(() =>
      failing(`save ${file}`, () => saveToFile(this.present, file, this.present.switchedOn())),
    );
  }

  hasTemporaryWrites(): boolean {
    const { disks } = this.present;
    return disks.attached.some((disk) => disk.written && disks.isScratch(disk));
  }

  giveHistory(histories: readonly Uint8Array[]): void {
    this.present.giveHistory(histories);
  }

  /** Waits for the requests under way. Call it once the guest runs no more, and before the disks are closed. */
  async close(): Promise<void> {
    this.diskWatch.stop();
    await this.queue.idle();
    try {
      await this.diskWatch
        .finish()
        .finally(() => failing('keep the temporary disks', () => this.stored?.keepScratchDisks()));
    } finally {
      await this.present.disks.close().finally(() => this.stored?.close());
    }
  }

  private ownSnapshots(): StoredSnapshots {
    if (!this.stored) throw new SnapshotError('Only a machine that has a machine file keeps snapshots');
    return this.stored;
  }

  private changing<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.queue.run(async () => {
      try {
        await this.diskWatch.check();
        return await work();
      } finally {
        this.host.emit('snapshotsChanged', undefined);
        this.tidyLater();
      }
    });
  }

  private tidyLater(): void {
    void this.queue.run(async () => {
      await this.stored?.tidy();
      this.host.emit('snapshotsChanged', undefined);
    });
  }
}
