import type { Machine } from '../../../core/machine';
import type { SnapshotKind, SnapshotLabel } from '../../protocol/snapshots';
import { contentOfBytes, type MappedContent } from '../content';
import type { MachineDisks } from '../disks/machine-disks';
import type { TrackedDisk } from '../disks/tracked-disk';
import { PART } from '../format/description';
import { tidyingOnFailure } from '../store/changes';
import type { SnapshotStore, StoredSnapshot } from '../store/snapshot-store';
import { isWhole, storeContent, type StoredPart, storeMap } from '../store/stored-content';
import { allFinished } from '../tasks';
import { bootParts, describe, type Moment, smallParts, takeMoment } from './moment';
import { RamCopy } from './ram-copy';
import { type Tally, withProgress } from './save-progress';
import type { SnapshotHost } from './snapshot-host';

/** All that must be copied while the guest stands still. */
export interface Capture extends Moment {
  readonly ram: RamCopy;
}

/** Puts machines into a store, whose lock is held. */
export class Saver {
  private readonly ramCopies = new WeakMap<Machine, RamCopy>();
  /** Boot images never change, so each is hashed once. */
  private readonly storedImages = new WeakMap<Uint8Array, StoredPart>();

  constructor(
    private readonly host: SnapshotHost,
    private readonly store: SnapshotStore,
    private readonly disks: MachineDisks,
  ) {}

  /** It holds until the next capture of the same machine. */
  capture(machine: Machine, disks: readonly TrackedDisk[], histories: Moment['histories']): Capture {
    const moment = takeMoment(machine, disks, histories);
    const ram = this.ramCopies.get(machine) ?? new RamCopy(machine);
    this.ramCopies.set(machine, ram);
    ram.update();
    return { ...moment, ram };
  }

  /** The disks are taken as they are at the call. The guest may run as soon as it returns. */
  async save(capture: Capture, kind: SnapshotKind, label: SnapshotLabel): Promise<StoredSnapshot> {
    const { store } = this;
    const report = (fraction: number): void => this.host.emit('saveProgress', fraction);
    const wereUnsaved = capture.disks.filter(({ unsaved }) => unsaved);
    for (const disk of wereUnsaved) disk.unsaved = false;
    try {
      const snapshot = await tidyingOnFailure(store, async () =>
        store.add({
          parts: await withProgress(report, (count) => this.storeParts(capture, count)),
          kind,
          ancestors: store.lineage(),
          description: describe(capture, label, this.host.countedClock),
          diskKeys: capture.disks.map(({ key }) => key),
        }),
      );
      await this.disks.noteSaved(capture.disks, kind === 'manual');
      return snapshot;
    } catch (error) {
      for (const disk of wereUnsaved) disk.unsaved = true;
      throw error;
    }
  }

  /** The boot image of `machine` that is known to be `part`, if any. */
  imageLike(machine: Machine, part: StoredPart): Uint8Array | undefined {
    const images = bootParts(machine).map(([, image]) => image);
    return images.find((image) => JSON.stringify(this.storedImages.get(image)) === JSON.stringify(part));
  }

  noteImage(image: Uint8Array, part: StoredPart): void {
    this.storedImages.set(image, part);
  }

  private async storeParts(capture: Capture, count: (tally: Tally) => void): Promise<Record<string, StoredPart>> {
    const { chunks } = this.store;
    const target = { chunks, hold: () => this.host.hold(), count };
    const parts = new Map<string, StoredPart>();
    const addMapped = async (name: string, content: Promise<MappedContent>): Promise<unknown> =>
      parts.set(name, await storeMap(chunks, await content));
    const addRest = async (): Promise<unknown> =>
      allFinished([
        addMapped(PART.ram, this.storeRam(capture, count)),
        ...bootParts(capture.machine).map(async ([name, image]) => parts.set(name, await this.storeImage(image))),
        smallParts(capture).then((small) =>
          allFinished(small.map(async ([name, content]) => parts.set(name, await storeContent(chunks, content)))),
        ),
      ]);
    await allFinished([
      ...capture.disks.map((disk, drive) => addMapped(PART.disk(drive), disk.capture(target))),
      Promise.resolve().then(addRest),
    ]);
    return Object.fromEntries([...parts].sort(([a], [b]) => a.localeCompare(b)));
  }

  private async storeRam({ ram, machine }: Capture, count: (tally: Tally) => void): Promise<MappedContent> {
    const { chunks } = this.store;
    const before = chunks.copiesPut;
    // Those that have not changed since the last save count at the end.
    const total = ram.differencesFrom({ size: machine.ram.size, map: new Map() }).length;
    let isStored = false;
    count({ total, done: () => (isStored ? total : chunks.copiesPut - before) });
    return ram.storeIn(chunks).finally(() => (isStored = true));
  }

  private async storeImage(image: Uint8Array): Promise<StoredPart> {
    const { chunks } = this.store;
    const known = this.storedImages.get(image);
    const isStored = known && (await isWhole(chunks, known));
    const part = isStored ? known : await storeContent(chunks, contentOfBytes(image));
    this.noteImage(image, part);
    return part;
  }
}
