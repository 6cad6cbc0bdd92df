import type { Command } from 'commander';
import { UsageError } from '../../host/errors';
import { Library } from '../../host/library';
import {
  changeSnapshots,
  exportDisk,
  exportSnapshot,
  importAsMachine,
  inspectSnapshot,
  isSuspended,
  listSnapshots,
} from '../../host/snapshots';
import { parsedBy } from '../arguments';
import { EXIT_STATUS } from '../exit-status';
import { formatTable, printable, printNotice } from '../output';
import { watching } from './long-work';
import { afterMachine, doorFor, sourceOf, splitTarget, storeOf } from './operands';
import { verifyAll } from './verify';
import { infoText, listText } from './views';

const EPILOGUE = `
A machine is a machine file, its folder, or a name in the library; if it is left out, the built-in Linux.
A snapshot is a name or an id. "trente run --save-as NAME" and the window make them.

Examples:
  trente snapshot list
  trente snapshot export "My machine" "Before upgrade" before.trente-snapshot
  trente snapshot import --new-machine before.trente-snapshot
  trente snapshot verify before.trente-snapshot`;

interface Options {
  readonly force?: boolean;
  readonly name?: string;
  readonly note?: string;
  readonly newMachine?: boolean;
  readonly drive?: number;
}

/** What a command has to say, for programs and for people. */
interface Outcome {
  readonly json: object;
  readonly text: string;
}

type Action = (words: readonly string[], options: Options) => Promise<Outcome>;

export function addSnapshotCommand(program: Command): void {
  const group = program.command('snapshot').description('list, check, export, import and delete snapshots');
  group.addHelpText('after', EPILOGUE).configureHelp({ subcommandTerm: termOf });
  add(group, 'list', '[machine]', list).description("show a machine's snapshots as a tree");
  add(group, 'info', '[machine] <snapshot> | <file>', info).description('describe a snapshot');
  add(group, 'export', '[machine] <snapshot> <file>', exportFile)
    .description('write a snapshot as one self-contained file')
    .option('--force', 'replace the file if it exists');
  add(group, 'import', '[machine] <file>', importFile)
    .description("add a self-contained file to a machine's snapshots")
    .option('--name <name>', 'another name for it')
    .option('--new-machine', 'make a new machine of it in the library, with disks of its own');
  add(group, 'rename', '[machine] <snapshot>', rename)
    .description("change a snapshot's name or note")
    .option('--name <name>', 'its new name')
    .option('--note <text>', 'its new note');
  add(group, 'delete', '[machine] <snapshot>', remove).description('delete a snapshot, and free its space');
  add(group, 'verify', '[machine] [snapshot] | <file>', verify).description('read and check every byte');
}

export function addDiskCommand(program: Command): void {
  const group = program.command('disk').description("get at a snapshot's disks");
  group.configureHelp({ subcommandTerm: termOf });
  add(group, 'export', '[machine] <snapshot> <image> | <file> <image>', exportImage)
    .description("write a snapshot's disk as a raw image")
    .option('--drive <number>', 'which disk, counting from 0 (default: 0)', parsedBy(driveNumber))
    .option('--force', 'replace the image if it exists');
}

/** The machine comes first and may be left out, which Commander cannot say: each action takes its own words. */
function add(group: Command, name: string, usage: string, action: Action): Command {
  return group
    .command(name)
    .usage(`[options] ${usage}`)
    .argument('[words...]')
    .option('--json', 'print the result as JSON')
    .action(async (words: string[], options: Options & { json?: boolean }) => {
      const { json, text } = await action(words, options);
      process.stdout.write(options.json ? `${JSON.stringify(json, undefined, 2)}\n` : text);
    });
}

function termOf(command: Command): string {
  return `${command.name()} ${command.usage().replace('[options] ', '')}`;
}

async function list(words: readonly string[]): Promise<Outcome> {
  if (words.length > 1) throw new UsageError('too many arguments; a name that has spaces needs quotes');
  const found = await listSnapshots(await storeOf(words.at(0)));
  for (const { id, problem } of found.unreadable) printNotice(`cannot read the snapshot ${id}: ${problem}`);
  return { json: found, text: found.snapshots.length === 0 ? 'No snapshots.\n' : listText(found) };
}

async function info(words: readonly string[]): Promise<Outcome> {
  const found = await inspectSnapshot(await sourceOf(words));
  return { json: found, text: infoText(found) };
}

async function exportFile(words: readonly string[], { force }: Options): Promise<Outcome> {
  const [rest, file] = splitTarget(words, force);
  const [source, door] = [await sourceOf(rest), await doorFor(rest)];
  await watching(`Exporting to ${file}`, (watch) => exportSnapshot(source, file, { ...watch, door }));
  return { json: { file }, text: '' };
}

async function exportImage(words: readonly string[], { force, drive = 0 }: Options): Promise<Outcome> {
  const [rest, file] = splitTarget(words, force);
  const [source, door] = [await sourceOf(rest), await doorFor(rest)];
  await watching(`Exporting to ${file}`, (watch) => exportDisk(source, drive, file, { ...watch, door }));
  return { json: { file, drive }, text: '' };
}

async function importFile(words: readonly string[], options: Options): Promise<Outcome> {
  const [machine, file] = afterMachine(words, 'a file');
  if (options.newMachine) {
    if (machine !== undefined) throw new UsageError('--new-machine takes the file alone');
    // Its disks go both into images and into the store.
    const {
      id,
      name,
      file: machineFile,
    } = await watching(`Importing ${file}`, (watch) =>
      // Its disks go both into images and into the store.
      importAsMachine(new Library(), file, options.name, { ...watch, passes: 2 }),
    );
    return { json: { id, name, file: machineFile }, text: `Made the machine "${printable(name)}": trente run ${id}\n` };
  }
  const folder = await storeOf(machine);
  const id = await watching(`Importing ${file}`, (watch) =>
    changeSnapshots(folder, { action: 'import', file, name: options.name }, watch),
  );
  const { name } = await inspectSnapshot({ folder, snapshot: id });
  return { json: { id, name }, text: `Imported "${name}" (${id}).\n` };
}

async function rename(words: readonly string[], { name, note }: Options): Promise<Outcome> {
  const [machine, snapshot] = afterMachine(words, 'a snapshot');
  if ((name ?? note) === undefined) throw new UsageError('give --name, --note or both');
  const id = await changeSnapshots(await storeOf(machine), { action: 'rename', snapshot, name, note });
  return { json: { id }, text: '' };
}

async function remove(words: readonly string[]): Promise<Outcome> {
  const [machine, snapshot] = afterMachine(words, 'a snapshot');
  const folder = await storeOf(machine);
  const wasSuspended = isSuspended(folder);
  const id = await changeSnapshots(folder, { action: 'delete', snapshot });
  if (wasSuspended && !isSuspended(folder)) {
    printNotice(
      'the machine was suspended in that state: its running programs are gone, and its next start boots afresh',
    );
  }
  return { json: { id }, text: '' };
}

async function verify(words: readonly string[]): Promise<Outcome> {
  const results = await verifyAll(words);
  const ok = results.every(({ problem }) => problem === null);
  if (!ok) process.exitCode = EXIT_STATUS.failure;
  const rows = results.map(({ name, problem }) => [name, problem ?? 'ok']);
  return { json: { ok, snapshots: results }, text: rows.length === 0 ? 'No snapshots.\n' : formatTable(rows) };
}

function driveNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new Error('Give a number from 0.');
  return Number(text);
}
