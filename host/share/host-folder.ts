import fs, { type BigIntStats, type BigIntStatsFs } from 'node:fs';
import { markIfLink } from '../storage/guest-links';
import { O_PATH } from '../storage/held-folder';
import { entryIn, reachEntry, type Confinement } from './confinement';
import { attempt, Refusal } from './errors';
import { type Change, type Guard, NO_GUARD } from './guard';
import { childOf, MAX_PATH_BYTES, TOP, type SharePath } from './share-path';
import { renameOnWindows } from './windows-rename';

/** How a file is open. These are the flags of 9P2000.L that outlast the act of opening. */
export const ACCESS = { read: 0, write: 1, both: 2, mask: 3, append: 0o2000, sync: 0o400_0000 } as const;

export function isWriting(access: number): boolean {
  return (access & ACCESS.mask) !== ACCESS.read;
}

/** A file by its name, or by its descriptor if it is open: it may have lost its name since. */
export type Target = SharePath | number;

export interface Times {
  /** In seconds since 1970. */
  readonly accessed?: number;
  readonly modified?: number;
}

const PERMISSIONS = 0o777;
const OWNER_PERMISSIONS = 0o700;
const STICKY = 0o1000;
const SET_GID = 0o2000;
const SET_ID = 0o6000;
const NANOSECONDS_PER_SECOND = 1e9;

// Windows lacks the flags that default to 0.
const { O_RDONLY, O_WRONLY, O_RDWR, O_APPEND, O_CREAT, O_EXCL, O_SYNC = 0, O_NONBLOCK = 0 } = fs.constants;

/** Everything that the guest can do to the host's files, and the rules for it. */
export class HostFolder {
  constructor(
    private readonly confinement: Confinement,
    private readonly readOnly: boolean,
    private readonly guard: Guard = NO_GUARD,
    readonly platform: NodeJS.Platform = process.platform,
  ) {}

  child(parent: SharePath, name: string): SharePath {
    return childOf(parent, name, this.platform);
  }

  stat(target: Target): BigIntStats {
    if (typeof target === 'number') return fs.fstatSync(target, { bigint: true });
    return this.atEntry(target, (entry) => fs.lstatSync(entry, { bigint: true }));
  }

  /** A descriptor that only keeps a folder in being. Other hosts than Linux do not soon use a folder's number again. */
  pin(path: SharePath): number | undefined {
    if (process.platform !== 'linux') return undefined;
    return attempt(() => this.confinement.reach(path, (directory) => fs.openSync(directory, O_PATH)));
  }

  statFileSystem(): BigIntStatsFs {
    if (!('statfsSync' in fs)) throw new Refusal('ENOSYS'); // Before Node 18.15.
    return this.confinement.reach(TOP, (top) => fs.statfsSync(top, { bigint: true }));
  }

  list(path: SharePath): string[] {
    return this.confinement.reach(path, (directory) => fs.readdirSync(directory, 'latin1')).sort();
  }

  /** Looks at many entries of one directory. One that has vanished, or that may not be looked at, gives nothing. */
  statEntries(path: SharePath, names: readonly string[]): (BigIntStats | undefined)[] {
    return this.confinement.reach(path, (directory) =>
      names.map((name) => {
        try {
          return fs.lstatSync(entryIn(directory, name), { bigint: true });
        } catch {
          return undefined;
        }
      }),
    );
  }

  readLink(path: SharePath): string {
    const text = this.atEntry(path, (link) => fs.readlinkSync(link, 'latin1'));
    return this.platform === 'win32' ? text.replaceAll('\\', '/') : text;
  }

  /** Opens ordinary files alone: a device would reach past the folder, and a pipe would block the machine. */
  open(path: SharePath, access: number): number {
    if (isWriting(access)) this.requireChangeable(path);
    return this.confinement.reach(path, (file) => {
      const stats = fs.statSync(file);
      if (!stats.isFile()) throw new Refusal(stats.isDirectory() ? 'EISDIR' : 'EPERM');
      // The host's kernel drops these bits at a write too, but not for root.
      if (isWriting(access) && stats.mode & SET_ID) fs.chmodSync(file, stats.mode & PERMISSIONS);
      return fs.openSync(file, hostFlags(access));
    });
  }

  create(path: SharePath, access: number, mode: number): number {
    const allowed = mode & PERMISSIONS;
    const descriptor = this.make(path, (file) => fs.openSync(file, hostFlags(access) | O_CREAT | O_EXCL, allowed));
    // The guest has applied its own umask, and the host's has no say. Some file systems keep no permissions.
    attempt(() => fs.fchmodSync(descriptor, allowed));
    return descriptor;
  }

  makeDirectory(path: SharePath, mode: number): void {
    const allowed = mode & (PERMISSIONS | STICKY);
    this.make(path, (directory) => fs.mkdirSync(directory, allowed), 'make folder');
    attempt(() => this.setMode(path, allowed | SET_GID));
  }

  makeSymbolicLink(path: SharePath, text: string): void {
    if (text === '' || text.includes('\0')) throw new Refusal('EINVAL');
    if (text.length > MAX_PATH_BYTES) throw new Refusal('ENAMETOOLONG');
    this.make(path, (link) => {
      // Without a type, Node on Windows would look at what the link leads to.
      fs.symlinkSync(Buffer.from(text, 'latin1'), link, 'file');
      // Wine reports success, and makes nothing.
      if (!fs.lstatSync(link, { throwIfNoEntry: false })) throw new Refusal('EPERM');
      attempt(() => markIfLink(link));
    });
  }

  makeHardLink(path: SharePath, existing: SharePath): void {
    this.requireChangeable(existing);
    // Other hosts than Linux would follow a symbolic link, so there it is copied.
    if (this.platform !== 'linux' && this.stat(existing).isSymbolicLink())
      return this.makeSymbolicLink(path, this.readLink(existing));
    this.make(path, (link) =>
      this.atEntry(existing, (file) => {
        // A second name for a device or set-uid file is a new one.
        const stats = fs.lstatSync(file);
        if (!(stats.isFile() || stats.isSymbolicLink()) || stats.mode & SET_ID) throw new Refusal('EPERM');
        fs.linkSync(file, link);
        attempt(() => markIfLink(link));
      }),
    );
  }

  remove(path: SharePath, kind: 'file' | 'directory'): void {
    this.requireMovable(path);
    this.atEntry(path, (entry) => {
      // Hosts disagree on these two errors.
      const isDirectory = fs.lstatSync(entry).isDirectory();
      if (isDirectory !== (kind === 'directory')) throw new Refusal(isDirectory ? 'EISDIR' : 'ENOTDIR');
      if (isDirectory) fs.rmdirSync(entry);
      else fs.unlinkSync(entry);
    });
  }

  rename(from: SharePath, to: SharePath): void {
    this.requireMovable(from);
    this.requireMovable(to);
    this.atEntry(from, (source) =>
      this.atEntry(to, (destination) => {
        if (this.platform === 'win32') renameOnWindows(source, destination);
        else fs.renameSync(source, destination);
        attempt(() => markIfLink(destination));
      }),
    );
  }

  setMode(target: Target, mode: number): void {
    this.requireChangeable(target, (mode & OWNER_PERMISSIONS) === OWNER_PERMISSIONS ? 'touch' : 'move');
    const stats = this.stat(target);
    if (!stats.isFile() && !stats.isDirectory()) throw new Refusal('EPERM');
    // A directory may keep the set-gid bit that the host gave it.
    const special = stats.isDirectory() ? STICKY | (Number(stats.mode) & SET_GID) : 0;
    const allowed = mode & (PERMISSIONS | special);
    if (typeof target === 'number') fs.fchmodSync(target, allowed);
    else this.confinement.reach(target, (file) => fs.chmodSync(file, allowed));
  }

  setSize(target: Target, size: number): void {
    this.requireWritable();
    const descriptor = typeof target === 'number' ? target : this.open(target, ACCESS.write);
    try {
      fs.ftruncateSync(descriptor, size);
    } finally {
      if (descriptor !== target) fs.closeSync(descriptor);
    }
  }

  setTimes(target: Target, times: Times): void {
    this.requireChangeable(target);
    const stats = this.stat(target);
    // As strings, because Node takes a negative number to mean "now".
    const accessed = String(times.accessed ?? Number(stats.atimeNs) / NANOSECONDS_PER_SECOND);
    const modified = String(times.modified ?? Number(stats.mtimeNs) / NANOSECONDS_PER_SECOND);
    if (typeof target === 'number') return fs.futimesSync(target, accessed, modified);
    this.atEntry(target, (entry) => {
      fs.lutimesSync(entry, accessed, modified);
      attempt(() => markIfLink(entry));
    });
  }

  requireWritable(): void {
    if (this.readOnly) throw new Refusal('EROFS');
  }

  requireChangeable(target: Target, change: Change = 'touch'): void {
    this.requireWritable();
    if (typeof target === 'number') return this.guard.check(undefined, this.stat(target), change);
    const stats = this.atEntry(target, (entry) => fs.lstatSync(entry, { bigint: true, throwIfNoEntry: false }));
    this.guard.check(target, stats, change);
  }

  private requireMovable(path: SharePath): void {
    this.requireWritable();
    if (path === TOP) throw new Refusal('EBUSY');
    this.requireChangeable(path, 'move');
  }

  private make<T>(path: SharePath, create: (hostPath: Buffer) => T, change: Change = 'touch'): T {
    this.requireWritable();
    return this.atEntry(path, (entry) => {
      // Windows would create through a link that leads nowhere yet.
      if (fs.lstatSync(entry, { throwIfNoEntry: false })) throw new Refusal('EEXIST');
      this.guard.check(path, undefined, change);
      return create(entry);
    });
  }

  private atEntry<T>(path: SharePath, use: (hostPath: Buffer) => T): T {
    return reachEntry(this.confinement, path, use);
  }
}

function hostFlags(access: number): number {
  const direction = isWriting(access) ? ((access & ACCESS.mask) === ACCESS.write ? O_WRONLY : O_RDWR) : O_RDONLY;
  return direction | O_NONBLOCK | (access & ACCESS.append ? O_APPEND : 0) | (access & ACCESS.sync ? O_SYNC : 0);
}
