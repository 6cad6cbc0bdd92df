/** Keeps the guest from changing the files that Trente will read or write, in this run or a later one. */
import type { BigIntStats } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { SECTOR_BYTES } from '../disks/disk-image';
import { isDraftName } from '../storage/drafts';
import { isLocked } from '../storage/lock';
import { asTheHostSpells, foldersAbove, identityOf, liesWithin, routeTo } from '../storage/paths';
import { isMachineFileName, isStoreName } from '../storage/recognise';
import { Refusal } from './errors';
import { MachineSearch } from './machine-search';
import type { SharePath } from './share-path';

/** The host may add or edit a machine while this one runs. */
const FRESH_MILLISECONDS = 5000;
/** A search that is slow is repeated less often. */
const FRESH_FOR_SEARCHES = 50;
/** Machine files come from the folder, so there is a limit to what is kept of them. */
const MOST_FILES = 50_000;
const GZIP_SUFFIX = /\.(gz|gzip)$/i;
/** Begins the entry that stands for a gzipped disk's unpacked copies. No name holds this character. */
const UNPACKED = '\0';

/** A folder that holds guarded files may be made and touched, but not moved, removed or closed to its owner. */
export type Change = 'touch' | 'move' | 'make folder';

export interface Guard {
  /** Refuses a change. `stats` are those of what has that name now. */
  check(path: SharePath | undefined, stats: BigIntStats | undefined, change: Change): void;
}

export interface GuardedFiles {
  /** The run's own inputs and outputs. They need not exist. */
  readonly files?: readonly string[];
  /** Its machine file, which may come to name others. */
  readonly machineFile?: string;
  /** Trente's own folders. Those that lie inside the share are guarded whole. */
  readonly folders?: readonly string[];
  /** Its machines may keep files anywhere. */
  readonly library?: string;
  /** Told of each refusal. */
  readonly refused?: (path: string) => void;
}

export const NO_GUARD: Guard = { check: () => undefined };

/** `root` is the share's real path. Nothing is looked for until the guest first changes something. */
export function guardOf(root: string, guarded: GuardedFiles): Guard {
  let known: KnownFiles | undefined;
  return {
    check(path, stats, change) {
      if (!known?.isFresh) known = new KnownFiles(root, guarded);
      const hostPath = path === undefined ? undefined : hostPathOf(root, path, stats);
      if (!known.forbids(hostPath, stats, change)) return;
      if (hostPath !== undefined) guarded.refused?.(hostPath);
      throw new Refusal('EACCES');
    },
  };
}

function hostPathOf(root: string, path: SharePath, stats: BigIntStats | undefined): string {
  const given = join(root, Buffer.from(path, 'latin1').toString());
  return stats?.isSymbolicLink() ? join(asTheHostSpells(dirname(given)), basename(given)) : asTheHostSpells(given);
}

/** Any host may have a file system that takes `A` for `a`. */
function fold(path: string): string {
  return path.normalize().toUpperCase().toLowerCase();
}

class KnownFiles {
  /** Nothing at or below these paths may change. */
  private readonly sealed = new Set<string>();
  /** The folders on the way to them, which must stay where they are. */
  private readonly holders = new Set<string>();
  /** A file may have other names. */
  private readonly identities = new Set<string>();
  private readonly search = new MachineSearch((path) => this.seal(path));
  private readonly freshUntil: number;

  constructor(
    private readonly root: string,
    { files = [], machineFile, folders = [], library }: GuardedFiles,
  ) {
    const start = performance.now();
    for (const path of files) this.seal(path);
    for (const folder of folders) if (!liesWithin(root, realOrGiven(folder))) this.seal(folder);
    if (machineFile !== undefined) this.search.follow(machineFile);
    if (library !== undefined) this.search.lookBelow(library, 1);
    for (const folder of foldersAbove(root)) this.search.lookIn(folder);
    this.search.lookBelow(root);
    this.freshUntil = start + Math.max(FRESH_MILLISECONDS, (performance.now() - start) * FRESH_FOR_SEARCHES);
  }

  get isFresh(): boolean {
    return performance.now() < this.freshUntil && !this.search.hasChanged;
  }

  forbids(path: string | undefined, stats: BigIntStats | undefined, change: Change): boolean {
    const above = path === undefined ? [] : [...foldersAbove(path)].filter((folder) => liesWithin(folder, this.root));
    for (const folder of above) this.search.lookIn(folder);
    if (stats?.isFile() && this.identities.has(`${stats.dev}:${stats.ino}`)) return true;
    if (path === undefined) return false;
    const name = fold(basename(path));
    if (isMachineFileName(name) || isDraftName(name)) return true;
    if ([path, ...above].some((each) => isStoreName(fold(basename(each))) || this.sealed.has(fold(each)))) return true;
    if (this.sealed.has(fold(dirname(path) + sep + originOf(name)))) return true;
    if (this.holders.has(fold(path))) return change === 'move' || (change === 'touch' && !stats?.isDirectory());
    return stats !== undefined && isDiskInUse(path, stats);
  }

  private seal(path: string): void {
    if (this.sealed.size > MOST_FILES) return;
    const identity = identityOf(path);
    if (identity !== undefined) this.identities.add(identity);
    for (const place of placesOn(path).filter((each) => liesWithin(fold(each), fold(this.root)))) {
      if (fold(place) === fold(this.root)) continue;
      this.sealed.add(fold(place));
      // A gzipped disk is unpacked beside itself.
      if (GZIP_SUFFIX.test(place)) this.sealed.add(fold(dirname(place) + sep + UNPACKED + stemOf(basename(place))));
      for (const folder of foldersAbove(place)) this.holders.add(fold(folder));
    }
  }
}

function stemOf(packedName: string): string {
  return packedName.replace(GZIP_SUFFIX, '').replace(/(?<=.)\.[^.]*$/, '');
}

/** The entry of `sealed` that stands for a file which Trente derives from another: an unpacked copy, their ledger, or a partial one. */
function originOf(name: string): string {
  const unpacked = /^(.+?)\.[\da-f]{8}\./.exec(name);
  return unpacked ? UNPACKED + unpacked[1] : name.replace(/\.partial$/, '').replace(/^\.(.+)\.copies$/, '$1');
}

/** The file itself, and each link on the way to it. */
function placesOn(path: string): string[] {
  try {
    const { real, links } = routeTo(path);
    return [real, ...links];
  } catch {
    return [path];
  }
}

function realOrGiven(path: string): string {
  return placesOn(path)[0];
}

/** For a running machine that has no file. Asking costs a process, and Windows keeps the guest out by itself. */
function isDiskInUse(path: string, stats: BigIntStats): boolean {
  const mayBeDisk = stats.isFile() && stats.size > 0 && Number(stats.size) % SECTOR_BYTES === 0;
  return mayBeDisk && process.platform !== 'win32' && isLocked(path);
}
