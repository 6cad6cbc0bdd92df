import { type Dirent, readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { filesOfMachine, readsAsMachine } from '../own-files';
import { isMachineFileName, isStoreName, snapshotFolderOf } from '../storage/recognise';

/** The guest waits meanwhile, and its share may be a whole home folder. */
const MOST_FOLDERS = 500;
/** In one folder, and in one look below a folder. */
const MOST_CANDIDATES = { inFolder: 50, below: 1000 };
/** More than a machine can have. */
const MOST_NAMED_FILES = 64;
const UNLIKELY_FOLDER = /^\.|^node_modules$/;

/** Finds machine files, and tells of each file that belongs to one. */
export class MachineSearch {
  private readonly searched = new Set<string>();
  private candidateCount = 0;
  private followed?: { readonly file: string; readonly stamp: string };

  constructor(private readonly found: (path: string) => void) {}

  /** Whether the machine file of `follow` has been edited since. */
  get hasChanged(): boolean {
    return this.followed !== undefined && stampOf(this.followed.file) !== this.followed.stamp;
  }

  follow(file: string): void {
    this.followed = { file, stamp: stampOf(file) };
    this.take(file);
  }

  /** The nearest folders first. */
  lookBelow(top: string, depth: number = Infinity): void {
    const folders = [{ path: top, level: 0 }];
    const limit = this.candidateCount + MOST_CANDIDATES.below;
    for (const { path, level } of folders) {
      if (this.candidateCount >= limit) return;
      const entries = listing(path);
      this.lookAmong(path, entries);
      for (const entry of level < depth ? entries : []) {
        const isWorthIt = entry.isDirectory() && !UNLIKELY_FOLDER.test(entry.name) && !isStoreName(entry.name);
        if (isWorthIt && folders.length < MOST_FOLDERS)
          folders.push({ path: join(path, entry.name), level: level + 1 });
      }
    }
  }

  lookIn(folder: string): void {
    if (!this.searched.has(folder)) this.lookAmong(folder, listing(folder));
  }

  private lookAmong(folder: string, entries: readonly Dirent[]): void {
    if (this.searched.has(folder)) return;
    this.searched.add(folder);
    const names = entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
    const stores = new Set(entries.map(({ name }) => name).filter(isStoreName));
    const hasStore = (name: string): boolean => stores.size > 0 && stores.has(basename(snapshotFolderOf(name)));
    const isJson = (name: string): boolean => /\.jsonc?$/i.test(name);
    const candidates = new Set([
      ...names.filter(isMachineFileName),
      ...names.filter(hasStore),
      ...names.filter(isJson),
    ]);
    for (const name of [...candidates].slice(0, MOST_CANDIDATES.inFolder)) {
      this.candidateCount++;
      const file = join(folder, name);
      if (isMachineFileName(name) || (hasStore(name) && isJson(name)) || readsAsMachine(file)) this.take(file);
    }
  }

  private take(file: string): void {
    const { inputs, outputs } = filesOfMachine(file);
    for (const path of [...inputs, ...outputs].slice(0, MOST_NAMED_FILES)) this.found(path);
    // It may be a link to a folder of any name.
    this.found(snapshotFolderOf(file));
  }
}

function listing(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function stampOf(file: string): string {
  try {
    const { ino, size, mtimeMs } = statSync(file);
    return `${ino} ${size} ${mtimeMs}`;
  } catch {
    return '';
  }
}
