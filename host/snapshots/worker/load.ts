import { isDeepStrictEqual } from 'node:util';
import type { Machine } from '../../../core/machine';
import type { BootImages, MachineState } from '../../../core/machine-types';
import { reasonOf } from '../../errors';
import { type Chunk, CHUNK_BYTES, pour } from '../content';
import type { LoadMode } from '../disks/find-disk';
import type { TrackedDisk } from '../disks/tracked-disk';
import { DiskChangedError, SnapshotError } from '../errors';
import { PART, partOf, type Snapshot } from '../format/description';
import { nameFrom } from '../format/label';
import { readHistories, readOptional, readState } from '../machine-parts';
import { freeNameLike } from '../store/names';
import type { SnapshotStore, StoredSnapshot } from '../store/snapshot-store';
import { readChunks, readMap } from '../store/stored-content';
import { allFinished } from '../tasks';
import { type DrivePlan, planDrives } from './drive-plan';
import type { PresentMachine } from './present-machine';
import type { Capture, Saver } from './saver';

export type { LoadMode };

/**
 * One load from a store whose lock is held. All is read and checked, and the present state is kept, before the first
 * byte of a disk is written; a journal then stands until the last one is.
 */
export class Load {
  /** The snapshots that hold what this load replaces. */
  private readonly kept: StoredSnapshot[] = [];
  private readonly contents: Snapshot;
  private plans: readonly DrivePlan[] = [];
  private before?: Capture;
  /** What to write to the present machine's RAM, when that machine takes the state and so keeps its compiled code. */
  private readonly ramChanges: Chunk[] = [];

  constructor(
    private readonly present: PresentMachine,
    private readonly store: SnapshotStore,
    private readonly saver: Saver,
    private readonly snapshot: StoredSnapshot,
    private readonly mode: LoadMode,
  ) {
    this.contents = store.open(snapshot);
  }

  /** Gives the id of the snapshot that undoes it, if there was anything to keep. */
  async run(): Promise<string | undefined> {
    const { present, contents } = this;
    const [boot, state, histories] = await allFinished([this.readBoot(), readState(contents), readHistories(contents)]);
    return present.whileHeld(async () => {
      try {
        this.plans = await planDrives(this.store, this.snapshot, present.disks, this.mode);
        this.refuseToOverwrite();
        const machine = await this.prepare(boot, state);
        await this.writeDisks();
        for (const disk of this.disks) disk.unsaved = false;
        present.replace(machine, this.disks, histories);
        return this.kept.at(0)?.id;
      } catch (error) {
        await this.goBack();
        throw error;
      }
    });
  }

  private get disks(): TrackedDisk[] {
    return this.plans.map(({ disk }) => disk);
  }

  /** The user's disks that this load writes to. */
  private get overwritten(): TrackedDisk[] {
    return this.plans.filter(({ changes, disk }) => changes && disk.key !== null).map(({ disk }) => disk);
  }

  private async readBoot(): Promise<BootImages> {
    const { machine } = this.present;
    const read = async (name: string): Promise<Uint8Array | undefined> => {
      if (!this.contents.parts.has(name)) return undefined;
      const part = this.snapshot.parts[name];
      const image = (machine && this.saver.imageLike(machine, part)) ?? (await readOptional(this.contents, name));
      if (image) this.saver.noteImage(image, part);
      return image;
    };
    const [kernel, initrd, rom] = await allFinished([PART.kernel, PART.initrd, PART.rom].map(read));
    return { kernel, initrd, rom, commandLine: this.snapshot.description.commandLine };
  }

  private refuseToOverwrite(): void {
    if (this.mode === 'force') return;
    const changed = this.overwritten.find(({ changedOutside }) => changedOutside || this.mode === 'resume');
    if (changed) throw new DiskChangedError(changed.file.path ?? '');
  }

  /** Keeps what is there, and gives a machine in the snapshot's state but for its disks. */
  private async prepare(boot: BootImages, state: MachineState): Promise<Machine> {
    const { present } = this;
    const old = present.machine;
    this.before = old && this.saver.capture(old, present.disks.attached, present.askForHistory());
    const reusable = this.before && this.isBuiltAlike(this.before, boot) ? this.before : undefined;
    await allFinished([
      this.keepPresentState(boot).then(() => reusable && this.readRamChanges(reusable)),
      ...this.plans.map((plan) => plan.check()),
    ]);
    const machine = reusable?.machine ?? (await this.build(boot));
    writeRam(machine, this.ramChanges);
    machine.load(state, reusable?.state);
    return machine;
  }

  private isBuiltAlike({ machine, disks }: Capture, boot: BootImages): boolean {
    const sameDisk = ({ disk, changes }: DrivePlan, drive: number): boolean =>
      disk === disks[drive] && (!changes || disk.file.size === this.snapshot.parts[PART.disk(drive)].size);
    return (
      isDeepStrictEqual(JSON.parse(JSON.stringify(machine.hardware)), this.snapshot.description.hardware) &&
      (['kernel', 'initrd', 'rom', 'commandLine'] as const).every((name) => isSame(machine.boot[name], boot[name])) &&
      this.plans.every(sameDisk)
    );
  }

  private async readRamChanges({ ram }: Capture): Promise<void> {
    const { chunks } = this.store;
    const wanted = await readMap(chunks, this.snapshot.parts[PART.ram]);
    for await (const chunk of readChunks(chunks, wanted, ram.differencesFrom(wanted))) this.ramChanges.push(chunk);
  }

  private async build(boot: BootImages): Promise<Machine> {
    const files = this.disks.map(({ file }) => file);
    const machine = this.present.host.build(this.snapshot.description.hardware, boot, files);
    await pour(partOf(this.contents.parts, PART.ram), (address, bytes) => machine.ram.writeBytes(address, bytes));
    return machine;
  }

  private async keepPresentState(boot: BootImages): Promise<void> {
    if (this.mode === 'finish') return;
    const { before } = this;
    if (before) await this.store.chunks.hurry(() => this.keep(before, 'Before loading'));
    const { own, attached } = this.present.disks;
    const unattached = this.overwritten.filter((disk) => !attached.includes(disk));
    if (unattached.length > 0) {
      const disks = unattached.every((disk) => own.includes(disk)) ? own : unattached;
      const machine = await this.switchedOn(boot, disks);
      await this.keep(this.saver.capture(machine, disks, Promise.resolve([])), 'Disks before loading');
    }
    for (const plan of this.plans) if (plan.changes) await plan.secureWhatGoes();
    await this.store.chunks.syncIfNeeded();
  }

  /** Disks that no running machine has are kept in one that is about to boot from them. */
  private async switchedOn(boot: BootImages, disks: readonly TrackedDisk[]): Promise<Machine> {
    const { host } = this.present;
    // The machine's kernel may be gone. That must not stand in the way of a snapshot that has its own.
    const asSet = disks === this.present.disks.own && (await host.buildFromSettings().catch(() => undefined));
    if (asSet) return asSet;
    const files = disks.map(({ file }) => file);
    const drives = files.map(({ medium }) => medium);
    const machine = host.build({ ...this.snapshot.description.hardware, drives }, boot, files);
    machine.reset();
    return machine;
  }

  /** What another program wrote is kept until the user deletes it. */
  private async keep(capture: Capture, words: string): Promise<void> {
    const name = nameFrom(
      `${words} ${this.snapshot.kind === 'undo' ? 'an earlier state' : this.snapshot.description.name}`,
    );
    const foreign = this.overwritten.some((disk) => disk.changedOutside && capture.disks.includes(disk));
    const note = 'Holds a disk that was changed outside this machine.';
    const label = foreign ? { name: freeNameLike(this.store, name), note } : { name, note: '' };
    this.kept.push(await this.saver.save(capture, foreign ? 'manual' : 'undo', label));
  }

  private async writeDisks(): Promise<void> {
    const { store } = this;
    const interrupted = store.hasJournal;
    const begun: DrivePlan[] = [];
    try {
      if (this.overwritten.length > 0) await store.beginLoad(this.snapshot.id);
      for (const plan of this.plans.filter(({ changes }) => changes)) {
        begun.push(plan);
        await plan.apply();
      }
      await store.endLoad();
    } catch (error) {
      if (interrupted) throw error;
      await this.revertDisks(begun, error);
      throw error;
    }
  }

  private async revertDisks(begun: readonly DrivePlan[], cause: unknown): Promise<void> {
    try {
      for (const plan of begun) await plan.revert();
      await this.store.endLoad();
    } catch {
      // No guest may run on half-written disks, so this hold is never let go.
      this.present.host.hold();
      this.present.machine = undefined;
      throw new SnapshotError(`${reasonOf(cause)}; the machine has stopped, and its next start will finish the load`);
    }
  }

  private async goBack(): Promise<void> {
    const { before, present, store } = this;
    present.disks.attach(present.disks.attached);
    if (before) {
      writeRam(
        before.machine,
        this.ramChanges.map(({ index }) => before.ram.chunk(index)),
      );
      before.machine.load(before.state);
    }
    if (store.hasJournal) return;
    for (const { id, kind } of this.kept) if (kind === 'undo') await store.remove(id);
  }
}

function writeRam({ ram }: Machine, chunks: readonly Chunk[]): void {
  for (const { index, bytes } of chunks) ram.writeBytes(index * CHUNK_BYTES, bytes);
}

function isSame(a: unknown, b: unknown): boolean {
  return a === b || (a instanceof Uint8Array && b instanceof Uint8Array && Buffer.compare(a, b) === 0);
}
