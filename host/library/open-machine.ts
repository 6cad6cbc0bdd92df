import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { MACHINE_FILE_NAME, type MachineFile, readMachineFile } from '../machine-file';
import { isGuestLink } from '../storage/guest-links';
import { Library, type LibraryEntry } from './library';

/** The machine that a user means: a file, its folder, or a name or id in the library. With none, the built-in Linux. */
export async function openMachine(given: string | undefined, library: Library = new Library()): Promise<MachineFile> {
  if (given === undefined) return usable(await library.builtIn());
  const stats = await stat(given).catch(() => undefined);
  const looksLikePath = /[/\\]|\.jsonc?$/i.test(given);
  const isMachine = stats?.isFile() || existsSync(join(given, MACHINE_FILE_NAME));
  // A plain name means the library's machine before a file or a link of that name, which a guest may have left.
  if (isMachine && (looksLikePath || (stats?.isDirectory() && !isGuestLink(given)))) return readMachineFile(given);
  const found = matching(given, await library.list());
  if (found.length === 1) return usable(found[0]);
  if (found.length > 1) {
    throw new Error(`several machines are named "${given}": use one of ${found.map(({ id }) => id).join(', ')}`);
  }
  if (stats || looksLikePath) return readMachineFile(given);
  throw new Error(`"${given}" is neither a machine file nor a machine in the library, which "trente list" shows`);
}

function matching(given: string, entries: readonly LibraryEntry[]): LibraryEntry[] {
  const fold = (text: string): string => text.normalize().toLowerCase();
  const byId = entries.filter(({ id }) => id === given);
  return byId.length > 0 ? byId : entries.filter(({ name }) => fold(name) === fold(given));
}

function usable(entry: LibraryEntry): MachineFile {
  if (entry.problem) throw entry.problem;
  return entry;
}
