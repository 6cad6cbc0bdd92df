import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, reasonOf } from '../../errors';
import type {
  LoadOptions,
  LoadResult,
  SaveOptions,
  SaveResult,
  SnapshotStart,
  StoreChange,
} from '../../protocol/snapshots';
import { DiskChangedError, DiskMissingError, failing, SnapshotError } from '../errors';
import { letGo, removeSurplus } from '../store/automatic';
import { changeStore } from '../store/changes';
import { AUTOMATIC_NAMES, checkLabel, freeName, freeNameLike } from '../store/names';
import type { SnapshotStore, StoredSnapshot } from '../store/snapshot-store';
import { retireSuspension, suspensionIn } from '../store/suspension';
import { collectGarbage } from '../store/usage';
import { Load, type LoadMode } from './load';
import type { PresentMachine } from './present-machine';
import { Saver } from './saver';

/** What a running machine does with its own store, one thing at a time. The first use takes the lock until `close`. */
export class StoredSnapshots {
  private readonly saver: Saver;
  /** A snapshot has gone, and its chunks may not have. */
  private hasGarbage = false;

  constructor(
    private readonly present: PresentMachine,
    private readonly store: SnapshotStore,
  ) {
    this.saver = new Saver(present.host, store, present.disks);
  }

  /** Gives the worker its first machine. If that fails, the store is as it was. */
  async start(from: Exclude<SnapshotStart, { kind: 'restore' }> | undefined): Promise<void> {
    if (from?.kind === 'load') return this.startFrom(from);
    if (await this.finishInterruptedLoad()) return;
    const suspended = suspensionIn(this.store);
    if (suspended && from && (await this.resume(suspended))) return;
    await this.present.boot();
    if (!suspended) return;
    await retireSuspension(this.store);
    const why = from ? 'Its last run was cut off, so the machine boots from its disks' : 'The machine starts afresh';
    this.present.host.notify(`${why}. The state in which it was suspended stays as a snapshot.`);
  }

  async save({ kind = 'manual', name, note = '' }: SaveOptions): Promise<SaveResult> {
    const { present, store } = this;
    const machine = present.running();
    this.checkFolder();
    store.lock();
    const usualName = kind === 'manual' ? freeName(store, (number) => `Snapshot ${number}`) : AUTOMATIC_NAMES[kind];
    const label = { name: name?.trim() ?? usualName, note };
    checkLabel(store, label, { unique: kind === 'manual' });
    const began = performance.now();
    const release = present.host.hold();
    try {
      const capture = this.saver.capture(machine, present.disks.attached, present.askForHistory());
      const saving = this.saver.save(capture, kind, label);
      // A suspended guest must leave its disks as the snapshot has them.
      if (kind !== 'suspend') release();
      const pauseMilliseconds = performance.now() - began;
      const snapshot = await saving;
      if (kind !== 'suspend') this.store.setCurrent(snapshot);
      return { id: snapshot.id, name: label.name, pauseMilliseconds };
    } catch (error) {
      release();
      throw error;
    }
  }

  async load({ snapshot: nameOrId, force }: LoadOptions): Promise<LoadResult> {
    const snapshot = await failing(`load ${JSON.stringify(nameOrId)}`, () => this.store.find(nameOrId));
    return failing(`load ${JSON.stringify(snapshot.description.name)}`, async () => {
      const wasRunning = this.present.machine !== undefined;
      const undo = await this.bringBack(snapshot, force ? 'force' : 'load');
      this.store.setCurrent(snapshot);
      this.store.setUndoOfLastLoad(undo);
      // The load has kept what became of the suspension. It is done, so a failure here must not read as its own.
      await this.leaveSuspension(wasRunning, snapshot).catch(() => undefined);
      const result = { id: snapshot.id, name: snapshot.description.name, undo };
      this.present.host.emit('snapshotLoaded', result);
      return result;
    });
  }

  change(change: StoreChange): Promise<string> {
    return changeStore(this.store, change);
  }

  /** Lets the older automatic snapshots go, and packs what a load has kept. What cannot be done now is tried again later. */
  async tidy(): Promise<void> {
    if (!this.store.isLocked || this.store.hasJournal) return;
    try {
      if (await removeSurplus(this.store)) this.hasGarbage = true;
      if (this.hasGarbage) await collectGarbage(this.store);
      this.hasGarbage = false;
      await this.store.chunks.fileBatch();
    } catch {
      this.hasGarbage = true;
    }
  }

  /** Scratch disks go with the run, so what the guest wrote to them is kept in a machine about to boot from them. */
  async keepScratchDisks(): Promise<void> {
    const { machine, disks, host } = this.present;
    if (!machine || !disks.attached.some((disk) => disk.unsaved && disks.isScratch(disk))) return;
    const fresh = this.present.switchedOn();
    const label = {
      name: freeNameLike(this.store, 'Disks at power-off'),
      note: 'Loading it boots the machine on the temporary disks that it had.',
    };
    await this.saver.save(this.saver.capture(fresh, disks.attached, Promise.resolve([])), 'manual', label);
    host.notify(`The temporary disks are kept in the snapshot ${JSON.stringify(label.name)}.`);
    host.emit('snapshotsChanged', undefined);
  }

  close(): void {
    this.store.unlock();
  }

  /** A store that was made anew at the old place would belong to no machine. */
  private checkFolder(): void {
    const folder = dirname(this.store.folder);
    if (!existsSync(folder)) throw new SnapshotError(`${folder} was moved or deleted while the machine ran`);
  }

  private async bringBack(snapshot: StoredSnapshot, mode: LoadMode): Promise<string | undefined> {
    const { present, store } = this;
    const hasTemporaryDisks = (): boolean =>
      present.disks.attached.some((disk) => present.disks.isScratch(disk) && !disk.file.readOnly);
    const hadThem = hasTemporaryDisks();
    store.lock();
    const undo = await new Load(present, store, this.saver, snapshot, mode).run();
    if (!hadThem && hasTemporaryDisks()) {
      present.host.notify(
        "The snapshot has disks that are not this machine's, and runs on temporary copies of them. Import it as a new machine to give it disks of its own.",
      );
    }
    return undo;
  }

  /** A suspended state is the present one, so it is what the load keeps, and what undoing it brings back. */
  private async startFrom(options: LoadOptions): Promise<void> {
    const suspended = suspensionIn(this.store);
    // If it cannot be resumed, it stays in the tree.
    if (suspended) await this.bringBack(suspended, 'resume').catch(() => {});
    await this.load(options);
  }

  private async leaveSuspension(isSuperseded: boolean, loaded: StoredSnapshot): Promise<void> {
    const suspended = suspensionIn(this.store);
    if (suspended && isSuperseded && suspended.id !== loaded.id) {
      await letGo(this.store, suspended);
      this.hasGarbage = true;
    }
    await retireSuspension(this.store);
  }

  private async finishInterruptedLoad(): Promise<boolean> {
    const { store, present } = this;
    if (!store.hasJournal) return false;
    return failing('finish the load that was interrupted', async () => {
      const snapshot = store.find(store.interruptedLoad() ?? '');
      try {
        await this.bringBack(snapshot, 'finish');
      } catch (error) {
        if (!(error instanceof DiskChangedError || error instanceof DiskMissingError)) throw error;
        // No guest may boot from a disk that may be half written.
        throw new SnapshotError(`${messageOf(error)}; load a snapshot with force, which keeps that disk first`);
      }
      store.setCurrent(snapshot);
      const latest = store.catalogue().snapshots.at(-1);
      store.setUndoOfLastLoad(latest?.id === snapshot.id ? undefined : latest?.id);
      await retireSuspension(store);
      present.host.notify(`The interrupted load of ${JSON.stringify(snapshot.description.name)} is finished.`);
      return true;
    });
  }

  /** Tells whether it did. It does not if a run has gone on from this state, written to the disks and died. */
  private async resume(suspended: StoredSnapshot): Promise<boolean> {
    const { store, present } = this;
    store.lock();
    try {
      await this.bringBack(suspended, 'resume');
    } catch (error) {
      if (error instanceof DiskChangedError && store.wasResumed(suspended)) return false;
      const outcome = 'It stays suspended. To boot it instead, start it afresh (--afresh).';
      throw new Error(`cannot resume the machine: ${reasonOf(error)}. ${outcome}`, { cause: error });
    }
    // Without the note, a start after a crash asks the user what to do, which loses nothing.
    await store.noteResumed(suspended).catch(() => undefined);
    // The suspension goes at power-off, and may hold the only lasting copy of scratch disks.
    for (const disk of present.disks.attached) if (present.disks.isScratch(disk)) disk.unsaved = !disk.file.readOnly;
    return true;
  }
}
