import { closeSync, existsSync, rmSync, writeSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { codeOf, reasonOf } from '../errors';
import {
  createMachineFile,
  MACHINE_FILE_NAME,
  type MachineFile,
  MachineFileError,
  type MachineSettings,
  readMachineFile,
} from '../machine-file';
import { LONGEST_NAME } from '../machine-file/schema';
import { whileOff, whileUnowned } from '../ownership';
import { libraryFolder } from '../paths';
import { abandonedDraftsIn, openDraft } from '../storage/drafts';
import { copyMachine } from './copy-machine';
import { folderNames } from './folder-names';

const BUILT_IN = { id: 'built-in-linux', settings: { name: 'Built-in Linux', builtInLinux: 'disk' } } as const;

/** Begins the name of a draft that stands in a machine's folder while the folder is filled. */
const UNFINISHED = '.unfinished';

interface BrokenMachine extends Omit<MachineFile, 'settings'> {
  readonly settings?: undefined;
  readonly problem: MachineFileError;
}

/** `id` is the name of its folder, which stays when the machine is renamed. */
export type LibraryEntry = { readonly id: string } & ((MachineFile & { readonly problem?: undefined }) | BrokenMachine);

/** The user's machines: each is a folder that holds a machine file. */
export class Library {
  readonly folder: string;

  constructor(folder: string = libraryFolder()) {
    this.folder = resolve(folder);
  }

  /** In the order of their names, the broken ones too. */
  async list(): Promise<LibraryEntry[]> {
    const names = await readdir(this.folder).catch((error: unknown) => {
      if (codeOf(error) === 'ENOENT') return [];
      throw new Error(`cannot read the library ${this.folder}: ${reasonOf(error)}`, { cause: error });
    });
    const entries: LibraryEntry[] = [];
    for (const id of names) if (this.has(id)) entries.push(await this.entry(id));
    return entries.sort((a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }));
  }

  /** The machine that `trente run` and a first launch boot. It is made if it is not there. */
  async builtIn(): Promise<LibraryEntry> {
    if (!this.has(BUILT_IN.id)) {
      await failing(`create a machine in ${this.folder}`, async () => {
        await mkdir(join(this.folder, BUILT_IN.id), { recursive: true });
        await createMachineFile(this.fileOf(BUILT_IN.id), BUILT_IN.settings);
      });
    }
    return this.entry(BUILT_IN.id);
  }

  create(settings: MachineSettings): Promise<LibraryEntry> {
    const fill = (folder: string): Promise<void> => createMachineFile(join(folder, MACHINE_FILE_NAME), settings);
    return failing('create the machine', () => this.add(settings.name ?? '', fill));
  }

  /** A copy with disks of its own. The original must not be running. */
  async duplicate(id: string): Promise<LibraryEntry> {
    const original = await readMachineFile(this.fileOf(id));
    const name = copyName(original.name, await this.list());
    const copy = (): Promise<LibraryEntry> => this.add(name, (folder) => copyMachine(original, folder, name));
    return failing(`copy ${original.name}`, () => whileUnowned(original.file, copy));
  }

  /** Hands the machine's folder to `trash`. Files elsewhere that it uses stay. */
  async remove(id: string, trash: (folder: string) => Promise<void>): Promise<void> {
    if (!this.has(id)) throw new Error(`There is no machine ${JSON.stringify(id)} in the library`);
    const folder = join(this.folder, id);
    await failing(`move ${folder} to the trash`, () => whileOff(this.fileOf(id), () => trash(folder)));
  }

  private has(id: string): boolean {
    return id === basename(id) && /^[^.]/.test(id) && existsSync(this.fileOf(id));
  }

  private fileOf(id: string): string {
    return join(this.folder, id, MACHINE_FILE_NAME);
  }

  private async entry(id: string): Promise<LibraryEntry> {
    const file = this.fileOf(id);
    try {
      return { id, ...(await readMachineFile(file)) };
    } catch (problem) {
      if (!(problem instanceof MachineFileError)) throw problem;
      return { id, file, folder: join(this.folder, id), name: id, problem };
    }
  }

  /** A folder is no machine until `fill` has written its file. */
  async add(name: string, fill: (folder: string) => Promise<void>): Promise<LibraryEntry> {
    await this.sweep();
    const id = await this.claimFolder(name);
    const folder = join(this.folder, id);
    try {
      await whileUnfinished(folder, () => fill(folder));
    } catch (error) {
      await rm(folder, { recursive: true, force: true });
      throw error;
    }
    return this.entry(id);
  }

  /** Removes what an import or a copy left when it was killed. */
  private async sweep(): Promise<void> {
    for (const id of await readdir(this.folder).catch(() => [])) {
      const folder = join(this.folder, id);
      const mark = abandonedDraftsIn(folder).find((draft) => basename(draft).startsWith(UNFINISHED));
      if (mark === undefined) continue;
      await rm(existsSync(this.fileOf(id)) ? mark : folder, { recursive: true }).catch(() => undefined);
    }
  }

  private async claimFolder(name: string): Promise<string> {
    await mkdir(this.folder, { recursive: true });
    for (const ids = folderNames(name); ;) {
      const id = ids.next().value;
      if (id === BUILT_IN.id) continue;
      try {
        await mkdir(join(this.folder, id));
        return id;
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw error;
      }
    }
  }
}

async function whileUnfinished(folder: string, fill: () => Promise<void>): Promise<void> {
  const mark = openDraft(folder, UNFINISHED);
  try {
    writeSync(mark.descriptor, 'Trente is making this machine. If it was stopped, it removes this folder later.\n');
    await fill();
  } finally {
    rmSync(mark.path, { force: true });
    closeSync(mark.descriptor);
  }
}

function copyName(original: string, entries: readonly LibraryEntry[]): string {
  for (let number = 1; ; number++) {
    const suffix = number === 1 ? ' copy' : ` copy ${number}`;
    const name = original.slice(0, LONGEST_NAME - suffix.length) + suffix;
    if (!entries.some((entry) => entry.name === name)) return name;
  }
}

function failing<Result>(action: string, work: () => Promise<Result>): Promise<Result> {
  return work().catch((error: unknown) => {
    throw new Error(`cannot ${action}: ${reasonOf(error)}`, { cause: error });
  });
}
