import type { DiskFile } from '../../disks';
import type { WriteWatcher } from '../../disks/disk-file';
import { type DiskImage, type DiskStamp, fingerprintOf, writeChanges } from '../../disks/disk-image';
import { isZero } from '../../disks/file-io';
import {
  type Chunk,
  CHUNK_BYTES,
  type ChunkMap,
  chunksIn,
  isSameContent,
  type MappedContent,
  sha256,
} from '../content';
import type { ChunkStore } from '../store/chunk-store';
import { forEachAtOnce } from '../tasks';
import { chunksInUse } from './disk-content';
import type { DiskFacts, DiskRecord } from './disk-record';
import { FrozenDisk } from './frozen-disk';

/** Where a capture puts the chunks, and how it makes a guest wait that overwrites them too fast. */
export interface CaptureTarget {
  readonly chunks: ChunkStore;
  hold(): () => void;
  /** Is given the work to follow, in chunks. */
  count?(tally: { readonly total: number; done(): number }): void;
}

/** Knows what a disk holds, by following the guest's writes, so that a snapshot reads only what changed. */
export class TrackedDisk implements WriteWatcher {
  /** Someone else has changed the disk since the user last saved it. */
  changedOutside = false;
  /** The guest has written since the last save or load. */
  unsaved = false;
  /** The guest has written during this run. */
  written = false;
  /** The other keys under which snapshots list it. */
  formerKeys = new Set<string>();
  /** Those of them that it has had during this run. What lies there now is not this disk. */
  readonly lostKeys = new Set<string>();

  /** Right for every chunk but the dirty ones. */
  private known?: ChunkMap;
  private dirty = new Set<number>();
  private frozen?: FrozenDisk;
  private record?: DiskRecord;
  /** The fingerprint under which the record lists the chunks. */
  private recorded?: string;
  /** The file as our own last write left it. */
  private seen: DiskStamp;
  private outsideChanges = 0;

  /** `key` names a disk of the user's among the machine's disks. A scratch disk has none. */
  constructor(
    readonly file: DiskFile,
    public key: string | null,
  ) {
    this.seen = this.stats();
    file.watcher = this;
  }

  answersTo(key: string | null): boolean {
    return key !== null && (key === this.key || this.formerKeys.has(key));
  }

  /** Takes up what earlier runs knew, which `latest` tells. Call it before the guest runs. */
  async recall(record: DiskRecord, latest: DiskRecord = record): Promise<void> {
    const facts = latest.read();
    const lease = latest.abandonedLease();
    const untouched = lease === undefined && facts?.fingerprint === fingerprintOf(this.seen);
    this.record = record;
    this.changedOutside = facts?.changedOutside ?? false;
    if (untouched) {
      this.known = facts.chunks && new Map(facts.chunks);
      this.recorded = facts.chunks && facts.fingerprint;
    } else if (lease !== undefined) this.changedOutside ||= this.seen.ctimeMs > lease;
    else if (facts) this.changedOutside ||= !(await this.holds(facts));
    if (!untouched || latest.key !== record.key) await this.settle();
    if (!untouched || this.file.readOnly) return;
    for (const { offset, bytes } of latest.takeOwed(facts.fingerprint)) this.file.write(offset, bytes);
  }

  /** Whether another program has written to the file during this run. */
  wasDisturbed(): boolean {
    this.noticeOutsideChange();
    return this.outsideChanges > 0;
  }

  /** Goes on in another image, which has the same content. */
  exchange(image: DiskImage): void {
    this.noticeOutsideChange();
    this.file.exchange(image);
    this.seen = this.stats();
  }

  /** For a disk whose file has left its place during the run. */
  async changeKey(key: string, record: DiskRecord | undefined): Promise<void> {
    const { record: former } = this;
    if (this.key !== null) for (const keys of [this.formerKeys, this.lostKeys]) keys.add(this.key);
    for (const keys of [this.formerKeys, this.lostKeys]) keys.delete(key);
    this.key = key;
    this.record = record;
    this.recorded = undefined;
    // Without its lease, whatever comes to lie at the old place counts as changed outside.
    await former?.settle(this.facts());
    await record?.write(this.facts());
  }

  /** Notes that a snapshot which the user will keep holds the disk, or starts the record of a store that is new. */
  async noteSaved(record: DiskRecord, keptForGood: boolean): Promise<void> {
    const forgiven = keptForGood && this.changedOutside;
    if (this.record && !forgiven) return;
    if (forgiven) this.changedOutside = false;
    this.record ??= record;
    this.recorded = undefined;
    await this.record.write(this.facts());
  }

  beforeWrite(offset: number, length: number): void {
    this.noticeOutsideChange();
    this.record?.renewLease('guest');
    this.written = true;
    this.unsaved ||= length > 0;
    this.markDirty(offset, length);
  }

  afterWrite(): void {
    this.record?.renewLease('guest');
    this.seen = this.stats();
  }

  /** The disk as it is at the call. With a target, the chunks that it lacks are stored, and the guest may run meanwhile. */
  async capture(target?: CaptureTarget): Promise<MappedContent> {
    this.noticeOutsideChange();
    const { known, dirty, outsideChanges } = this;
    const frozen = (this.frozen = new FrozenDisk(this.file, target?.hold ?? (() => () => {})));
    this.dirty = new Set();
    try {
      // The guest need not wait for the rest.
      await Promise.resolve();
      const map: ChunkMap = new Map(known);
      const wanted = known ? new Set(dirty) : await chunksInUse(this.file);
      if (target) for (const [index, hash] of map) if (!target.chunks.has(hash)) wanted.add(index);
      const total = wanted.size;
      target?.count?.({ total, done: () => total - wanted.size });
      await forEachAtOnce(frozen.chunks(wanted), async ({ index, bytes }) => {
        if (isZero(bytes)) return void map.delete(index);
        const hash = sha256(bytes);
        map.set(index, hash);
        await target?.chunks.put(hash, bytes);
      });
      if (outsideChanges === this.outsideChanges) this.known = map;
      return { size: this.file.size, map };
    } catch (error) {
      for (const index of dirty) this.dirty.add(index);
      throw error;
    } finally {
      frozen.letGuestRun();
      this.frozen = undefined;
    }
  }

  /** Makes the disk hold `content`, given the chunks that differ. It writes to a read-only scratch disk too. */
  async overwrite(content: MappedContent, chunks: Iterable<Chunk> | AsyncIterable<Chunk>): Promise<void> {
    const { beneath: image } = this.file.image;
    this.file.image.forgetUnflushed();
    this.known = undefined;
    if (content.size !== image.size) this.change(() => image.resize(content.size));
    for await (const { index, bytes } of chunks) {
      this.change(() => writeChanges(image, index * CHUNK_BYTES, bytes));
    }
    image.flush();
    this.known = content.map;
    this.dirty.clear();
  }

  /** Leaves the next run what it needs. The file stays open. */
  async close(): Promise<void> {
    this.file.watcher = undefined;
    if (!this.record) return;
    try {
      this.noticeOutsideChange();
      const owed = this.file.image.takeWaiting();
      for (const { offset, bytes } of owed) this.markDirty(offset, bytes.length);
      if (this.dirty.size === 0 && this.recorded === fingerprintOf(this.stats())) return;
      if (this.known) await this.capture();
      if (!this.file.readOnly) this.file.image.beneath.flush();
      await this.settle();
      await this.record.owe(fingerprintOf(this.stats()), owed);
    } finally {
      this.record.close();
      this.record = undefined;
    }
  }

  private markDirty(offset: number, length: number): void {
    for (const index of chunksIn(offset, offset + length)) {
      this.frozen?.keep(index);
      this.dirty.add(index);
    }
  }

  private change(write: () => void): void {
    this.record?.renewLease('load');
    try {
      write();
    } finally {
      this.afterWrite();
    }
  }

  /** A copy of the machine's folder has new times and inodes, and the same content. */
  private async holds({ size, chunks }: DiskFacts): Promise<boolean> {
    return chunks !== undefined && isSameContent(await this.capture(), { size, map: new Map(chunks) });
  }

  /** The lock is advisory: another program may write while the machine runs. */
  private noticeOutsideChange(): void {
    const stats = this.stats();
    if (stats.mtimeNs === this.seen.mtimeNs && stats.size === this.seen.size) return;
    this.seen = stats;
    this.known = undefined;
    this.changedOutside = true;
    this.outsideChanges++;
  }

  private async settle(): Promise<void> {
    const facts = { ...this.facts(), chunks: this.known && [...this.known] };
    await this.record?.settle(facts);
    this.recorded = this.known && facts.fingerprint;
  }

  private facts(): DiskFacts {
    return { fingerprint: fingerprintOf(this.stats()), size: this.file.size, changedOutside: this.changedOutside };
  }

  private stats(): DiskStamp {
    return this.file.image.stamp();
  }
}
