import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { MachineSettings } from '../../../host/machine-file';
import type { SnapshotStart } from '../../../host/protocol';
import { listSnapshots, snapshotFolderOf } from '../../../host/snapshots';
import { plainConfig } from '../../harness/emulators';
import { createKeeper, keep, type KeeperMachine } from '../../harness/keeper';
import { startMachine, type WorkerGuest } from '../../support';
import { LocalGuest } from './local-guest';

export { COMPATIBILITY_FOLDER, createKeeper, keep, kept, type KeeperMachine } from '../../harness/keeper';

export function start({ file, settings }: KeeperMachine, snapshot?: SnapshotStart, edits: MachineSettings = {}) {
  return startMachine({ ...settings, ...edits, file, config: { snapshot } });
}

/** The same in this thread, where it starts many times sooner. */
export function startLocally({ file, settings }: KeeperMachine, snapshot?: SnapshotStart) {
  return LocalGuest.start(plainConfig({ ...settings, engine: 'interpreter', file, config: { snapshot } }));
}

export function restore(file: string, settings: MachineSettings = {}) {
  return startMachine({ ...settings, config: { snapshot: { kind: 'restore', file } } });
}

/** Keeps the letter, and saves a snapshot of that name. */
export async function keepAndSave(guest: WorkerGuest | LocalGuest, letter: string) {
  await keep(guest, letter);
  return guest.machine.request('saveSnapshot', { name: letter });
}

export function load(guest: WorkerGuest | LocalGuest, snapshot: string, force = false) {
  return guest.machine.request('loadSnapshot', { snapshot, force });
}

/** A machine that is off, with a snapshot for each letter. */
export async function keeperWith(letters: string, settings?: MachineSettings) {
  const machine = await createKeeper(settings);
  const guest = await startLocally(machine);
  for (const letter of letters) await keepAndSave(guest, letter);
  await guest.close();
  return machine;
}

export function storeOf({ file }: KeeperMachine) {
  return snapshotFolderOf(file);
}

export async function snapshotsOf(machine: KeeperMachine) {
  return (await listSnapshots(storeOf(machine))).snapshots;
}

/** The letters in the places that the keeper writes on a raw image, each told once. */
export function lettersOn(image: string) {
  const bytes = readFileSync(image);
  const places = Array.from({ length: 6 * 128 }, (_, long) => (long >> 7) * 0x2_0000 + (long & 127) * 4);
  return String.fromCharCode(...new Set(places.map((at) => bytes[at])));
}

export function hashOf(file: string) {
  return createHash('sha256').update(readFileSync(file)).digest('hex');
}
