import fs, { type BigIntStats } from 'node:fs';
import { errorName, Refusal } from './errors';
import type { HostFolder, Target } from './host-folder';
import { type Node, Nodes } from './nodes';
import { afterRename, isWithin, parentOf, type SharePath } from './share-path';

export const MAX_FIDS = 16_384;
export const MAX_OPEN_FILES = 512;
export const MIN_MESSAGE_BYTES = 4096;
export const MAX_MESSAGE_BYTES = 1 << 20;
/** In 9P, this number means no fid. */
export const NO_FID = 0xffff_ffff;

export interface OpenFile {
  readonly kind: 'file';
  readonly access: number;
  /** Missing after a snapshot is loaded, until the file is next used. */
  descriptor?: number;
  /** The guest may have opened it to append, and not said so. See `appending.ts`. */
  mayAppend?: boolean;
  /** A second descriptor, for that. */
  appender?: number;
  /** The guest made the file by opening it. */
  isNew?: boolean;
  /** It has been loaded from a snapshot since, and has written nothing that the file did not hold already. */
  mayRepeat?: boolean;
}

export interface OpenDirectory {
  readonly kind: 'directory';
  /** How many entries have been read, and the name of the last: enough to go on after a snapshot is loaded. */
  position: number;
  lastName: string;
  /** The entries from position `first` on, as they were when reading began. */
  listing?: { readonly first: number; readonly names: readonly string[] };
}

/** The guest's handle on a file. */
export interface Fid {
  /** Missing once the file has lost its name, so that the fid never comes to mean a newer file of that name. */
  path: SharePath | undefined;
  open?: OpenFile | OpenDirectory;
  /** What the path led to. These are missing if it led nowhere when a snapshot was loaded. */
  node?: Node;
  isFolder?: boolean;
  /** The folder that it is, or that it lies in. While another has that folder's name, the fid is stale. */
  home?: Node;
}

/** What one mount has agreed on and holds open. */
export class Session {
  private readonly nodes = new Nodes();
  private readonly table = new Map<number, Fid>();
  private readonly opened = new Set<Fid>();

  constructor(
    readonly folder: HostFolder,
    public messageBytes: number = MAX_MESSAGE_BYTES,
  ) {}

  get fids(): ReadonlyMap<number, Fid> {
    return this.table;
  }

  fid(number: number): Fid {
    const fid = this.table.get(number);
    if (!fid) throw new Refusal('EBADF');
    return fid;
  }

  path(number: number): SharePath {
    return this.pathOf(this.fid(number));
  }

  /** Refuses if the host has moved or replaced the fid's folder. */
  pathOf({ path, home, isFolder }: Fid): SharePath {
    if (path === undefined) throw new Refusal('ENOENT');
    if (home && this.inodeAt(isFolder ? path : parentOf(path)) !== home.inode) throw new Refusal('ESTALE');
    return path;
  }

  add(number: number, path: SharePath | undefined): Fid {
    if (this.table.has(number) || number === NO_FID) throw new Refusal('EBADF');
    if (this.table.size >= MAX_FIDS) throw new Refusal('ENFILE');
    const fid = { path };
    this.table.set(number, fid);
    return fid;
  }

  clone(number: number, { path, node, isFolder, home }: Fid): void {
    if (path === undefined) throw new Refusal('ENOENT');
    const fid = this.add(number, path);
    fid.isFolder = isFolder;
    fid.node = node && this.nodes.take(node.inode);
    fid.home = home && this.nodes.take(home.inode);
  }

  /** Makes a fid mean the file that `path` has led to. `holder` is the inode of its folder, if that is known. */
  bind(fid: Fid, path: SharePath, stats: BigIntStats, holder?: bigint): void {
    const isFolder = stats.isDirectory();
    const homeInode = isFolder ? stats.ino : (holder ?? this.folder.stat(parentOf(path)).ino);
    const before = fid.node;
    Object.assign(fid, { path, isFolder, node: this.nodes.take(stats.ino) });
    this.nodes.drop(before);
    this.setHome(fid, homeInode, isFolder ? path : parentOf(path));
  }

  /** `path` is where that folder is now, if it is anywhere. */
  setHome(fid: Fid, inode: bigint, path?: SharePath): void {
    const before = fid.home;
    fid.home = this.nodes.take(inode, () => (path === undefined ? undefined : this.folder.pin(path)));
    this.nodes.drop(before);
  }

  /**
   * The guest opens a name that the host has given to a new file. Linux asks about a name and about a file that is open
   * by that name through one and the same fid, so from now on that fid means the new file.
   */
  rebind({ path, node }: Fid, stats: BigIntStats): void {
    if (path === undefined || node?.inode === stats.ino) return;
    for (const fid of this.table.values()) {
      if (!fid.open && fid.path === path && fid.node === node) this.bind(fid, path, stats);
    }
  }

  /** Calls `open` only if the fid may be opened, so that a refusal creates and truncates nothing. */
  open(fid: Fid, open: () => OpenFile | OpenDirectory): void {
    if (fid.open) throw new Refusal('EBADF');
    if (this.opened.size >= MAX_OPEN_FILES) throw new Refusal('EMFILE');
    fid.open = open();
    this.opened.add(fid);
  }

  descriptor(fid: Fid): number {
    const { open } = fid;
    if (open?.kind !== 'file') throw new Refusal(open ? 'EISDIR' : 'EBADF');
    if (open.descriptor !== undefined) return open.descriptor;
    if (fid.path === undefined) throw new Refusal('ESTALE');
    return (open.descriptor = this.folder.open(this.pathOf(fid), open.access));
  }

  /** A file that has lost its name is still there while any fid has it open. */
  target(fid: Fid): Target {
    const own = descriptorOf(fid);
    if (own !== undefined) return own;
    const borrowed =
      fid.node && [...this.opened].find((other) => other.node === fid.node && descriptorOf(other) !== undefined);
    const isNamed = (): boolean => fid.path !== undefined && this.inodeAt(fid.path) === fid.node?.inode;
    return borrowed && !isNamed() ? this.descriptor(borrowed) : this.pathOf(fid);
  }

  release(number: number): void {
    const fid = this.fid(number);
    this.table.delete(number);
    this.opened.delete(fid);
    this.nodes.drop(fid.node);
    this.nodes.drop(fid.home);
    closeDescriptors(fid);
  }

  releaseAll(): void {
    for (const number of this.table.keys()) {
      try {
        this.release(number);
      } catch {
        // The descriptor is closed all the same, and the guest that could have been told is gone.
      }
    }
  }

  remove(path: SharePath, kind: 'file' | 'directory'): void {
    const doomed = this.holdOpen(path);
    this.folder.remove(path, kind);
    for (const fid of doomed) fid.path = undefined;
  }

  rename(from: SharePath, to: SharePath): void {
    const replaced = from === to ? [] : this.holdOpen(to);
    const moving = [...this.table.values()].filter(({ path }) => path !== undefined && isWithin(path, from));
    // Windows moves no folder in which a file is open. Each is opened again when it is next used.
    if (this.folder.platform === 'win32') moving.filter(({ path }) => path !== from).forEach(closeDescriptors);
    const holder = this.folder.stat(parentOf(to)).ino;
    this.folder.rename(from, to);
    for (const fid of replaced) fid.path = undefined;
    for (const fid of moving) {
      if (fid.path === from && fid.home && !fid.isFolder) this.setHome(fid, holder, parentOf(to));
      fid.path = fid.path === undefined ? undefined : afterRename(fid.path, from, to);
    }
  }

  private inodeAt(path: SharePath): bigint | undefined {
    try {
      return this.folder.stat(path).ino;
    } catch (error) {
      if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(errorName(error) ?? '')) return undefined;
      throw error;
    }
  }

  /** The fids of a file that is about to lose its name. Those that a snapshot left to be reopened get their last chance. */
  private holdOpen(path: SharePath): Fid[] {
    const fids = [...this.table.values()].filter((fid) => fid.path === path);
    for (const fid of fids) {
      try {
        if (fid.open?.kind === 'file') this.descriptor(fid);
      } catch {
        // Whoever uses the fid next is told that it is stale.
      }
    }
    return fids;
  }
}

function descriptorOf({ open }: Fid): number | undefined {
  return open?.kind === 'file' ? open.descriptor : undefined;
}

function closeDescriptors({ open }: Fid): void {
  if (open?.kind !== 'file') return;
  const { descriptor, appender } = open;
  open.descriptor = open.appender = undefined;
  try {
    if (appender !== undefined) fs.closeSync(appender);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}
