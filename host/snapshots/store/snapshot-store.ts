import { closeSync, constants, existsSync, mkdirSync, readdirSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as z from 'zod/mini';
import { reasonOf } from '../../errors';
import type { UnreadableSnapshot } from '../../protocol/snapshots';
import { AT_ONCE, type Sync, syncFolder } from '../../storage/descriptors';
import { randomName } from '../../storage/drafts';
import { openLocked } from '../../storage/lock';
import { removeDurably } from '../../storage/place-file';
import { SnapshotError } from '../errors';
import { checkSnapshot, descriptionSchema, type Snapshot } from '../format/description';
import { ChunkStore } from './chunk-store';
import { jotDocument, readDocument, readDocumentIfSound, writeDocument } from './documents';
import { isNamedByUser } from './names';
import { storedContent, storedPartSchema } from './stored-content';

export { snapshotFolderOf } from '../../storage/recognise';

/** These two tell who has the store now, so a copy of it leaves them out. */
export const LOCK_FILE = 'lock';
export const RUNS_FOLDER = 'runs';

const MANIFEST_FILE = /^([\da-f]{8})\.json$/;
const idSchema = z.string().check(z.regex(/^[\da-f]{8}$/));

const manifestSchema = z.strictObject({
  kind: z.enum(['manual', 'quick', 'undo', 'suspend']),
  /** Orders the store's snapshots, whatever the host's clock does. */
  sequence: z.int(),
  /** Parent first. With all of them named, deleting a snapshot need not touch its children. */
  ancestors: z.array(idSchema),
  description: descriptionSchema,
  /** Which of the machine's disks each drive held. Only ever compared with the disks that the machine has. */
  diskKeys: z.array(z.nullable(z.string())),
  parts: z.record(z.string(), storedPartSchema),
});
const headSchema = z.strictObject({ lineage: z.array(idSchema) });
const pointerSchema = z.strictObject({ snapshot: z.nullable(idSchema) });
const journalSchema = z.strictObject({ loading: idSchema });

export type Manifest = z.infer<typeof manifestSchema>;

export interface StoredSnapshot extends Manifest {
  readonly id: string;
}

export interface Catalogue {
  /** Oldest first. */
  readonly snapshots: readonly StoredSnapshot[];
  readonly unreadable: readonly UnreadableSnapshot[];
}

/**
 * The files of one machine's snapshots. A snapshot exists from the instant that its manifest does, which is after all its
 * chunks, and until its manifest goes, which is before any of them. Anyone may read; `lock` before writing.
 */
export class SnapshotStore {
  private chunkStore: ChunkStore;
  private lockDescriptor?: number;
  private isWritable = false;
  /** Its folders may not have reached the disk yet. */
  private isNew = false;
  /** A manifest is parsed again only if its file has changed. */
  private readonly parsed = new Map<string, { readonly stamp: string; readonly snapshot: StoredSnapshot }>();

  /** `isOwned`: another thread of this process holds the lock for us. */
  constructor(
    readonly folder: string,
    private readonly isOwned: boolean = false,
  ) {
    this.chunkStore = new ChunkStore(join(folder, 'chunks'));
  }

  /** Lets go of the lock afterwards, if `use` took it. */
  static async using<Result>(folder: string, use: (store: SnapshotStore) => Result | Promise<Result>): Promise<Result> {
    const store = new SnapshotStore(folder);
    try {
      return await use(store);
    } finally {
      store.unlock();
    }
  }

  get isLocked(): boolean {
    return this.isWritable;
  }

  get chunks(): ChunkStore {
    return this.chunkStore;
  }

  get manifestFolder(): string {
    return join(this.folder, 'snapshots');
  }

  get diskRecordFolder(): string {
    return join(this.folder, 'disks');
  }

  get exists(): boolean {
    return existsSync(this.diskRecordFolder);
  }

  /** Takes the lock, which stands for the whole machine, and tells whether it was free. */
  takeLock(): boolean {
    if (this.isOwned || this.lockDescriptor !== undefined) return true;
    mkdirSync(this.folder, { recursive: true });
    this.lockDescriptor = openLocked(join(this.folder, LOCK_FILE), constants.O_RDWR | constants.O_CREAT, 'exclusive');
    return this.lockDescriptor !== undefined;
  }

  /** Makes the store if there is none, and keeps other writers out until `unlock`. */
  lock(): void {
    if (this.isLocked) return;
    if (!this.takeLock()) throw new SnapshotError("the machine's snapshots are in use by another running Trente");
    for (const folder of [this.chunks.folder, this.manifestFolder, this.diskRecordFolder]) {
      if (mkdirSync(folder, { recursive: true })) this.isNew = true;
    }
    this.isWritable = true;
    // What was known of the chunks dates from when another could remove them.
    this.chunkStore = new ChunkStore(this.chunks.folder);
  }

  unlock(): void {
    if (this.lockDescriptor !== undefined) closeSync(this.lockDescriptor);
    this.lockDescriptor = undefined;
    this.isWritable = false;
  }

  catalogue(): Catalogue {
    const snapshots: StoredSnapshot[] = [];
    const unreadable: UnreadableSnapshot[] = [];
    for (const id of this.ids()) {
      try {
        const snapshot = this.read(id);
        if (snapshot) snapshots.push(snapshot);
      } catch (error) {
        unreadable.push({ id, problem: reasonOf(error) });
      }
    }
    return { snapshots: snapshots.sort((a, b) => a.sequence - b.sequence), unreadable };
  }

  ids(): string[] {
    if (!existsSync(this.manifestFolder)) return [];
    return readdirSync(this.manifestFolder).flatMap((name) => MANIFEST_FILE.exec(name)?.[1] ?? []);
  }

  /** By id, or else by name. Automatic snapshots share their names: the newest of them is meant. */
  find(nameOrId: string): StoredSnapshot {
    const byId = idSchema.safeParse(nameOrId).success ? this.read(nameOrId) : undefined;
    if (byId) return byId;
    const { snapshots, unreadable } = this.catalogue();
    const named = snapshots.filter(({ description }) => description.name === nameOrId);
    const found = named.find(isNamedByUser) ?? named.at(-1);
    if (found) return found;
    const doubts = unreadable.map(({ id, problem }) => `, unless it is ${id}: ${problem}`);
    throw new SnapshotError(`the machine has no such snapshot${doubts[0] ?? ''}`);
  }

  open({ description, parts }: Manifest): Snapshot {
    const contents = Object.entries(parts).map(([name, part]) => [name, storedContent(this.chunks, part)] as const);
    return { description, parts: new Map(contents) };
  }

  /** Makes a snapshot of parts that are stored. */
  async add(fields: Omit<Manifest, 'sequence'>): Promise<StoredSnapshot> {
    checkSnapshot(fields.description, new Map(Object.entries(fields.parts)));
    const taken = new Set(this.ids());
    let id = randomName();
    while (taken.has(id)) id = randomName();
    const sequence = (this.catalogue().snapshots.at(-1)?.sequence ?? 0) + 1;
    const snapshot = { id, ...fields, sequence, ancestors: fields.ancestors.filter((ancestor) => taken.has(ancestor)) };
    if (this.isNew) for (const folder of [this.folder, dirname(this.folder)]) await syncFolder(folder);
    this.isNew = false;
    const { pace } = this.chunks;
    await this.chunks.sync();
    await this.rewrite(snapshot, pace);
    return snapshot;
  }

  rewrite({ id, ...manifest }: StoredSnapshot, sync?: Sync): Promise<void> {
    this.parsed.delete(id);
    return writeDocument(this.manifestPath(id), manifest, sync);
  }

  /** Its chunks stay until they are collected. */
  remove(id: string): Promise<void> {
    this.parsed.delete(id);
    return removeDurably(this.manifestPath(id));
  }

  /** The snapshot last saved or loaded, then its ancestors. Some may have been deleted. */
  lineage(): string[] {
    return readDocumentIfSound(join(this.folder, 'current.json'), headSchema)?.lineage ?? [];
  }

  setCurrent({ id, ancestors }: StoredSnapshot): void {
    jotDocument(join(this.folder, 'current.json'), { lineage: [id, ...ancestors] });
  }

  /** The snapshot that undoes the last load. It may have been deleted. */
  undoOfLastLoad(): string | undefined {
    return readDocumentIfSound(join(this.folder, 'undo.json'), pointerSchema)?.snapshot ?? undefined;
  }

  setUndoOfLastLoad(id: string | undefined): void {
    jotDocument(join(this.folder, 'undo.json'), { snapshot: id ?? null });
  }

  /** Whether a run has gone on from this suspension, and so may have written to the disks since. */
  wasResumed({ id }: StoredSnapshot): boolean {
    return readDocumentIfSound(this.resumedPath, pointerSchema)?.snapshot === id;
  }

  noteResumed({ id }: StoredSnapshot): Promise<void> {
    return writeDocument(this.resumedPath, { snapshot: id });
  }

  /** The snapshot whose load has begun to write the machine's disks and has not finished. */
  interruptedLoad(): string | undefined {
    return readDocument(this.journalPath, journalSchema)?.loading;
  }

  get hasJournal(): boolean {
    return existsSync(this.journalPath);
  }

  beginLoad(id: string): Promise<void> {
    return writeDocument(this.journalPath, { loading: id }, AT_ONCE);
  }

  async endLoad(): Promise<void> {
    if (this.hasJournal) await removeDurably(this.journalPath, AT_ONCE);
  }

  private read(id: string): StoredSnapshot | undefined {
    const stats = statSync(this.manifestPath(id), { bigint: true, throwIfNoEntry: false });
    const stamp = [stats?.ino, stats?.size, stats?.ctimeNs].join();
    const known = this.parsed.get(id);
    if (known?.stamp === stamp) return known.snapshot;
    const manifest = readDocument(this.manifestPath(id), manifestSchema);
    if (!manifest) return undefined;
    checkSnapshot(manifest.description, new Map(Object.entries(manifest.parts)));
    const snapshot = { id, ...manifest };
    this.parsed.set(id, { stamp, snapshot });
    return snapshot;
  }

  private manifestPath(id: string): string {
    return join(this.manifestFolder, `${id}.json`);
  }

  private get resumedPath(): string {
    return join(this.folder, 'resumed.json');
  }

  private get journalPath(): string {
    return join(this.folder, 'journal.json');
  }
}
