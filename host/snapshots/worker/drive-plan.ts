import { throwForScratch } from '../../disks/room';
import { type Chunk, CHUNK_BYTES, differences, isSameContent, type MappedContent } from '../content';
import { readChunk } from '../disks/disk-content';
import type { MachineDisks } from '../disks/machine-disks';
import type { TrackedDisk } from '../disks/tracked-disk';
import { SnapshotError } from '../errors';
import { PART, partOf } from '../format/description';
import type { ChunkStore } from '../store/chunk-store';
import type { StoredSnapshot } from '../store/snapshot-store';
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
 * taken of it, and otherwise a scratch disk. So an imported snapshot writes to no file of the user's.
 */
export async function planDrives(
  store: ChunkStore,
  snapshot: StoredSnapshot,
  disks: MachineDisks,
): Promise<DrivePlan[]> {
  const plans: DrivePlan[] = [];
  for (const [drive, { readOnly }] of snapshot.description.disks.entries()) {
    const wanted = await readMap(store, partOf(new Map(Object.entries(snapshot.parts)), PART.disk(drive)));
    const medium = snapshot.description.hardware.drives[drive];
    const fits = ({ file }: TrackedDisk): boolean => file.readOnly === readOnly && file.medium === medium;
    const own = disks.own.find((disk) => fits(disk) && disk.key === snapshot.diskKeys[drive] && (disk.key || readOnly));
    if (own?.isReplaced) throw new SnapshotError(`${own.file.path} was moved or replaced while the machine ran`);
    const ownContent = await own?.capture();
    const attached = disks.attached.at(drive);
    if (own && ownContent && (!readOnly || isSameContent(ownContent, wanted))) {
      plans.push(new DrivePlan(store, own, ownContent, wanted));
    } else if (attached && disks.isScratch(attached) && fits(attached) && attached.file.size === wanted.size) {
      plans.push(new DrivePlan(store, attached, await attached.capture(), wanted));
    } else {
      const scratch = disks.addScratch(wanted.size, { readOnly, medium });
      plans.push(new DrivePlan(store, scratch, { size: wanted.size, map: new Map() }, wanted));
    }
  }
  const stuck = plans.find(({ changes, disk }) => changes && disk.file.image.isWaiting);
  if (stuck) throw new SnapshotError(`there is no space left for ${stuck.disk.file.place}; make room first`);
  return plans;
}
