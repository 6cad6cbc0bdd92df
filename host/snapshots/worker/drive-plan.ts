import { throwForScratch } from '../../disks/room';
import { type Chunk, CHUNK_BYTES, differences, isSameContent, type MappedContent } from '../content';
import { readChunk } from '../disks/disk-content';
import { DiskFinder, type LoadMode } from '../disks/find-disk';
import type { MachineDisks } from '../disks/machine-disks';
import type { TrackedDisk } from '../disks/tracked-disk';
import { SnapshotError } from '../errors';
import { PART, partOf } from '../format/description';
import type { ChunkStore } from '../store/chunk-store';
import type { SnapshotStore, StoredSnapshot } from '../store/snapshot-store';
import { readChunks, readMap } from '../store/stored-content';
import { forEachAtOnce } from '../tasks';

/** Up to 64 MiB of checked chunks wait in memory. More are read a second time. */
const MOST_CHUNKS_HELD = (64 << 20) / CHUNK_BYTES;

/** What a load does to one drive. */
export class DrivePlan {
  readonly changes: boolean;
  private readonly differing: readonly number[];
  private held?: Chunk[];

  constructor(
    private readonly store: ChunkStore,
    readonly disk: TrackedDisk,
    private readonly present: MappedContent,
    private readonly wanted: MappedContent,
  ) {
    this.differing = differences(present, wanted);
    this.changes = this.differing.length > 0 || present.size !== wanted.size;
  }

  /** Reads every chunk that it will write, so that damage shows before the first of them is. */
  async check(): Promise<void> {
    const held: Chunk[] | undefined = this.differing.length <= MOST_CHUNKS_HELD ? [] : undefined;
    for await (const chunk of readChunks(this.store, this.wanted, this.differing)) held?.push(chunk);
    this.held = held;
  }

  /** A save trusts the store for chunks that the guest has not changed. For those about to go, this makes sure. */
  secureWhatGoes(): Promise<void> {
    const going = [...this.present.map].filter(([index, hash]) => this.wanted.map.get(index) !== hash);
    return forEachAtOnce(going, async ([index, hash]) => {
      if (!this.store.isSound(hash)) await this.store.put(hash, readChunk(this.disk.file, index));
    });
  }

  apply(): Promise<void> {
    const writing = this.disk.overwrite(this.wanted, this.held ?? readChunks(this.store, this.wanted, this.differing));
    return this.disk.file.path === undefined ? writing.catch(throwForScratch) : writing;
  }

  /** After `apply`, whole or in part. */
  revert(): Promise<void> {
    const indexes = differences(this.wanted, this.present);
    return this.disk.overwrite(this.present, readChunks(this.store, this.present, indexes));
  }
}

/**
 * Finds each of a snapshot's drives a disk, while the guest stands still: the machine's own where the snapshot was
 * taken of it. A stranger's disk gets a scratch disk, so an imported snapshot writes to no file of the user's.
 */
export async function planDrives(
  store: SnapshotStore,
  snapshot: StoredSnapshot,
  disks: MachineDisks,
  mode: LoadMode,
): Promise<DrivePlan[]> {
  const { chunks } = store;
  const { diskKeys: keys, description } = snapshot;
  const finder = new DiskFinder(disks, store, mode);
  const plans: DrivePlan[] = [];
  for (const [drive, { readOnly }] of description.disks.entries()) {
    const content = await readMap(chunks, partOf(new Map(Object.entries(snapshot.parts)), PART.disk(drive)));
    const [key = null, medium] = [keys.at(drive), description.hardware.drives[drive]];
    const fits = ({ file }: TrackedDisk): boolean => file.readOnly === readOnly && file.medium === medium;
    // Nothing is ever written to a read-only disk, so a scratch copy is as good where the file is not the same.
    const own = readOnly
      ? disks.own.find((disk) => fits(disk) && (disk.key === key || disk.answersTo(key)))
      : key !== null && (await finder.find({ key, keys, drive, content }));
    const ownContent = own && fits(own) && (await own.capture());
    const attached = disks.attached.at(drive);
    if (own && ownContent && (!readOnly || isSameContent(ownContent, content))) {
      plans.push(new DrivePlan(chunks, own, ownContent, content));
    } else if (attached && disks.isScratch(attached) && fits(attached) && attached.file.size === content.size) {
      plans.push(new DrivePlan(chunks, attached, await attached.capture(), content));
    } else {
      const scratch = disks.addScratch(content.size, { readOnly, medium });
      plans.push(new DrivePlan(chunks, scratch, { size: content.size, map: new Map() }, content));
    }
  }
  const stuck = plans.find(({ changes, disk }) => changes && disk.file.image.isWaiting);
  if (stuck) throw new SnapshotError(`there is no space left for ${stuck.disk.file.place}; make room first`);
  return plans;
}
