import { existsSync, statSync } from 'node:fs';
import { UsageError } from '../../host/errors';
import { openMachine } from '../../host/library';
import { doorOfMachine } from '../../host/own-files';
import { snapshotFolderOf, type SnapshotSource } from '../../host/snapshots';
import type { Door } from '../../host/storage/door';

/** The store of a machine, or with none, of the built-in Linux. */
export async function storeOf(machine: string | undefined): Promise<string> {
  return snapshotFolderOf((await openMachine(machine)).file);
}

/** Takes `[machine] word`. */
export function afterMachine(words: readonly string[], wanted: string): [machine: string | undefined, word: string] {
  if (words.length === 0) throw new UsageError(`missing ${wanted}`);
  if (words.length > 2) throw new UsageError('too many arguments; a name that has spaces needs quotes');
  return words.length === 2 ? [words[0], words[1]] : [undefined, words[0]];
}

/** Takes `[machine] snapshot`, or a self-contained file alone. */
export async function sourceOf(words: readonly string[]): Promise<SnapshotSource> {
  const [machine, snapshot] = afterMachine(words, 'a snapshot');
  if (machine === undefined && isSnapshotFile(snapshot)) return { file: snapshot };
  return { folder: await storeOf(machine), snapshot };
}

/** Takes the same words, and gives the door of the machine that they name. */
export async function doorFor(words: readonly string[]): Promise<Door> {
  const [machine, snapshot] = afterMachine(words, 'a snapshot');
  return machine === undefined && isSnapshotFile(snapshot) ? {} : doorOfMachine((await openMachine(machine)).file);
}

/** Whether a word means a self-contained file, which may have any name but a machine file's. */
export function isSnapshotFile(word: string): boolean {
  if (!existsSync(word)) return /\.(trente-)?snap(shot)?$/i.test(word);
  return !statSync(word).isDirectory() && !/\.jsonc?$/i.test(word);
}

/** Takes the last word, which names a file to write. */
export function splitTarget(words: readonly string[], force: boolean | undefined): [rest: string[], target: string] {
  const target = words.at(-1);
  if (words.length < 2 || !target) throw new UsageError('give a snapshot, then the file to write');
  if (existsSync(target) && !force) throw new Error(`${target} exists already; --force replaces it`);
  return [words.slice(0, -1), target];
}
