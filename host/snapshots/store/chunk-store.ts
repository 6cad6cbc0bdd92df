import { existsSync, readdirSync, renameSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { AT_ONCE, IN_BACKGROUND, type Sync, syncFolder } from '../../storage/descriptors';
import { PARTIAL_SUFFIX } from '../../storage/drafts';
import { sha256 } from '../content';
import { damaged } from '../errors';
import { forEachAtOnce, shareTime } from '../tasks';
import { type Base, BATCH_CHUNKS, batchChunk, type BatchedChunk, readBatch, wholeChunk, writeBatch } from './batch';
import { needsOneFlush, readChunkFile, writeChunkFile } from './chunk-files';

const CHUNK_FILE = /^[\da-f]{64}\.gz$/;
const SUFFIX = '.gz';
const BATCH_FILE = 'batch';
const SHORT_HASH = 12;
/** 16 MiB. What a guest changes after a save is mostly what it had changed before it, so a load finds it here. */
const RECENT_CHUNKS = 256;

/** A folder of gzip files, each named by the SHA-256 of what it holds. Only the holder of the store's lock may write. */
export class ChunkStore {
  /** What the chunks that are tables list, once one has been read or written. */
  readonly tables = new Map<string, ReadonlyMap<number, string>>();
  /** How many calls of `putCopy` have ended, which tells how far a save of RAM has come. */
  copiesPut = 0;
  private listing?: Set<string>;
  /** Chunks that were written or read back since the store was opened. */
  private readonly sound = new Set<string>();
  /** Written under partial names. A chunk gets its own only once it would last, since a save trusts that name. */
  private readonly drafts = new Set<string>();
  private readonly writing = new Map<string, Promise<void>>();
  private readonly sizes = new Map<string, number>();
  /** Oldest first. */
  private readonly recent = new Map<string, Uint8Array>();
  /** What the batch file holds, once it has been looked for. */
  private batch?: Map<string, BatchedChunk>;
  /** The next batch, during `hurry`. */
  private gathered?: Map<string, BatchedChunk>;

  constructor(readonly folder: string) {}

  /** How the save that is under way waits for the disk. */
  get pace(): Sync {
    return this.gathered ? AT_ONCE : IN_BACKGROUND;
  }

  has(hash: string): boolean {
    return this.present.has(hash) || this.batched.has(hash);
  }

  /** Whether `put` would have nothing to do. */
  isSound(hash: string): boolean {
    return this.sound.has(hash);
  }

  /** A chunk that is there already is read back once, so that a new snapshot never inherits damage. It keeps `bytes`. */
  async put(hash: string, bytes: Uint8Array): Promise<void> {
    this.remember(hash, bytes);
    if (this.lacks(hash) && !this.gather(hash, bytes)) await this.write(hash, bytes);
  }

  /** As `put`, but the caller may use `bytes` again at once. They probably differ little from the chunk `like`. */
  async putCopy(hash: string, bytes: Uint8Array, like?: string): Promise<void> {
    if (this.lacks(hash) && !this.gather(hash, bytes, like)) {
      await this.write(hash, this.remember(hash, new Uint8Array(bytes)));
    }
    this.copiesPut++;
  }

  async get(hash: string): Promise<Uint8Array> {
    await shareTime();
    const bytes = (this.sound.has(hash) && this.recent.get(hash)) || this.readIfSound(hash);
    if (bytes) return this.remember(hash, bytes);
    throw damaged(`chunk ${hash.slice(0, SHORT_HASH)} is ${existsSync(this.pathOf(hash)) ? 'altered' : 'missing'}`);
  }

  /** For a save that the user waits for: its chunks go into one file, unpacked, until `fileBatch` is called. */
  async hurry(save: () => Promise<void>): Promise<void> {
    await this.fileBatch();
    this.gathered = new Map();
    await save().finally(() => (this.gathered = undefined));
  }

  /** Gives each chunk of the batch a file of its own. */
  async fileBatch(): Promise<void> {
    if (this.batched.size === 0) return;
    await forEachAtOnce(this.batched, ([hash, chunk]) => this.write(hash, this.remember(hash, wholeChunk(chunk))));
    await this.nameDrafts();
    await syncFolder(this.folder);
    await this.removeBatch();
  }

  /** Makes the chunks that were put last through a power cut. */
  async sync(): Promise<void> {
    const { gathered, pace } = this;
    this.gathered = undefined;
    await this.nameDrafts(pace);
    if (gathered?.size) {
      await writeBatch(this.batchPath, gathered.values());
      this.batch = gathered;
      for (const hash of gathered.keys()) this.sound.add(hash);
    }
    await syncFolder(this.folder, pace);
  }

  /** As `sync`, where there may be nothing to do. */
  async syncIfNeeded(): Promise<void> {
    if (this.drafts.size > 0) await this.sync();
  }

  /** The space that the chunk takes. */
  sizeOf(hash: string): number {
    const size = this.sizes.get(hash) ?? statSync(this.pathOf(hash), { throwIfNoEntry: false })?.size;
    if (size !== undefined) this.sizes.set(hash, size);
    return size ?? this.batched.get(hash)?.record.length ?? 0;
  }

  /** Removes every other chunk, and what interrupted writes have left. It needs no free space. */
  async keepOnly(wanted: ReadonlySet<string>): Promise<void> {
    for (const hash of this.drafts) this.forget(hash);
    const batched = [...this.batched];
    const keepsBatch = batched.some(([hash]) => wanted.has(hash));
    const bases = new Set(keepsBatch ? batched.map(([, { base }]) => base?.hash) : []);
    await forEachAtOnce(readdirSync(this.folder), async (name) => {
      const hash = name.slice(0, -SUFFIX.length);
      if (CHUNK_FILE.test(name) ? wanted.has(hash) || bases.has(hash) : !name.endsWith(PARTIAL_SUFFIX)) return;
      this.forget(hash);
      await rm(join(this.folder, name), { force: true });
    });
    if (keepsBatch) return;
    for (const [hash] of batched) this.forget(hash);
    await this.removeBatch();
  }

  private get present(): Set<string> {
    if (this.listing) return this.listing;
    const files = readdirSync(this.folder).filter((name) => CHUNK_FILE.test(name));
    return (this.listing = new Set(files.map((name) => name.slice(0, -SUFFIX.length))));
  }

  private get batched(): Map<string, BatchedChunk> {
    return (this.batch ??= readBatch(this.batchPath, (hash) => this.readFile(hash)));
  }

  private lacks(hash: string): boolean {
    return !this.sound.has(hash) && !(this.has(hash) && this.readIfSound(hash));
  }

  /** Tells whether the next batch has taken the chunk. */
  private gather(hash: string, bytes: Uint8Array, like?: string): boolean {
    if (!this.gathered || this.gathered.size >= BATCH_CHUNKS) return false;
    this.gathered.set(hash, batchChunk(bytes, this.baseAtHand(like)));
    return true;
  }

  private baseAtHand(hash: string | undefined): Base | undefined {
    if (hash === undefined || !this.sound.has(hash) || !this.present.has(hash)) return undefined;
    const bytes = this.recent.get(hash);
    return bytes && { hash, bytes };
  }

  private async removeBatch(): Promise<void> {
    await rm(this.batchPath, { force: true });
    this.batch = new Map();
  }

  private write(hash: string, bytes: Uint8Array): Promise<void> {
    const writing = this.writing.get(hash) ?? this.writeOnce(hash, bytes).finally(() => this.writing.delete(hash));
    this.writing.set(hash, writing);
    return writing;
  }

  private async writeOnce(hash: string, bytes: Uint8Array): Promise<void> {
    await writeChunkFile(this.finalPath(hash) + PARTIAL_SUFFIX, bytes);
    this.drafts.add(hash);
    this.sizes.delete(hash);
    this.present.add(hash);
    this.sound.add(hash);
  }

  private async nameDrafts(sync?: Sync): Promise<void> {
    const hashes = [...this.drafts];
    if (hashes.length > 0 && needsOneFlush()) await syncFolder(this.folder, sync);
    for (const hash of hashes) {
      renameSync(this.pathOf(hash), this.finalPath(hash));
      this.drafts.delete(hash);
      await shareTime();
    }
  }

  private readIfSound(hash: string): Uint8Array | undefined {
    // A running machine may move the chunk from its batch to a file between any two of these.
    const bytes = this.readFile(hash) ?? this.readBatched(hash) ?? this.readFile(hash);
    if (bytes) this.sound.add(hash);
    else this.forget(hash);
    return bytes;
  }

  private readBatched(hash: string): Uint8Array | undefined {
    const chunk = this.batched.get(hash);
    return chunk && wholeChunk(chunk);
  }

  private readFile(hash: string): Uint8Array | undefined {
    const bytes = readChunkFile(this.pathOf(hash));
    return bytes && sha256(bytes) === hash ? bytes : undefined;
  }

  private remember(hash: string, bytes: Uint8Array): Uint8Array {
    this.recent.delete(hash);
    this.recent.set(hash, bytes);
    if (this.recent.size > RECENT_CHUNKS) this.recent.delete(this.recent.keys().next().value as string);
    return bytes;
  }

  private forget(hash: string): void {
    for (const known of [this.listing, this.sound, this.drafts, this.tables, this.sizes]) known?.delete(hash);
  }

  private pathOf(hash: string): string {
    return this.finalPath(hash) + (this.drafts.has(hash) ? PARTIAL_SUFFIX : '');
  }

  private finalPath(hash: string): string {
    return join(this.folder, hash + SUFFIX);
  }

  private get batchPath(): string {
    return join(this.folder, BATCH_FILE);
  }
}
