import { join } from 'node:path';
import { readMachineFile } from '../../../host/machine-file';
import { listSnapshots, snapshotFolderOf } from '../../../host/snapshots';
import { scratchFolder, startMachine, trente } from '../../support';
import { createNotebook, press } from './notebook';

export async function notebook(disk: string | null = 'disk.img') {
  const folder = scratchFolder();
  return { folder, file: await createNotebook(folder, disk ?? undefined), at: (name: string) => join(folder, name) };
}

/** A machine that is suspended with the letter s, which it has not written to its disk. */
export async function suspendedNotebook(disk?: string | null) {
  const machine = await notebook(disk);
  const { file, settings } = await readMachineFile(machine.file);
  const guest = await startMachine({ ...settings, file });
  await press(guest, 's');
  await guest.machine.request('saveSnapshot', { kind: 'suspend' });
  await guest.close();
  return machine;
}

/** The letters that a run starts with, as in "<s 0>". It then powers off. */
export async function lettersAtStart(...args: string[]) {
  const { stdout, stderr } = await trente(['run', ...args], { input: '?!' });
  return stdout.trim() || stderr;
}

export async function treeOf(file: string) {
  return (await listSnapshots(snapshotFolderOf(file))).snapshots.map(({ kind, name }) => `${kind}: ${name}`);
}
