import { z } from 'zod';
import { codeOf, messageOf } from '../../host/errors';
import { doorOfMachine } from '../../host/own-files';
import type { LoadOptions, SnapshotList, StoreChange } from '../../host/protocol';
import {
  changeSnapshots,
  DISK_CHANGED,
  DISK_MISSING,
  exportDisk,
  exportSnapshot,
  importAsMachine,
  inspectSnapshot,
  listSnapshots,
  previewSnapshot,
  SNAPSHOT_EXTENSION,
  snapshotFolderOf,
  type SnapshotSource,
  undoOfLastLoad,
} from '../../host/snapshots';
import { treeOrder, type TreeRow } from '../../host/snapshots/tree';
import type { Desktop } from '../desktop';
import type { Session } from '../machines/session';
import { defineFeature, machineRequest, nothing, request } from '../requests/feature';

export interface SnapshotTree extends Omit<SnapshotList, 'snapshots'> {
  readonly rows: readonly TreeRow[];
  /** The snapshot that undoes the last load. */
  readonly undo: string | undefined;
}

export interface Refusal {
  readonly disk: 'changed' | 'missing';
  readonly message: string;
}

declare module '../requests/bridge' {
  interface WindowEvents {
    snapshotsChanged: { readonly machine: string };
  }
}

const FILTERS = [
  { name: 'Trente snapshots', extensions: [SNAPSHOT_EXTENSION.slice(1)] },
  { name: 'All files', extensions: ['*'] },
];

const id = z.string().regex(/^[\da-f]{8}$/);
const label = { name: z.string().optional(), note: z.string().optional() };

export default defineFeature({
  name: 'snapshots',
  requests: {
    tree: machineRequest(nothing, treeOf),
    preview: machineRequest(id, (session, snapshot) => previewSnapshot(sourceOf(session, snapshot))),
    save: machineRequest(z.strictObject({ ...label, kind: z.enum(['manual', 'quick']) }), (session, options) =>
      session.work('Saving a snapshot', () => session.running().request('saveSnapshot', options)),
    ),
    load: machineRequest(z.strictObject({ snapshot: id, force: z.boolean() }), load),
    rename: machineRequest(z.strictObject({ ...label, snapshot: id }), (session, wanted, desktop) =>
      change(session, desktop, 'Renaming a snapshot', { action: 'rename', ...wanted }),
    ),
    remove: machineRequest(id, (session, snapshot, desktop) =>
      change(session, desktop, 'Deleting a snapshot', { action: 'delete', snapshot }),
    ),
    exportFile: machineRequest(id, exportFile),
    exportImages: machineRequest(id, exportImages),
    importFile: machineRequest(nothing, async (session, _, desktop) => {
      const file = await desktop.window.chooseFile({ title: 'Import a Snapshot', filters: FILTERS });
      if (file) await change(session, desktop, 'Importing a snapshot', { action: 'import', file });
    }),
    importMachine: request(nothing, async (_, desktop) => {
      const file = await desktop.window.chooseFile({ title: 'Make a Machine of a Snapshot', filters: FILTERS });
      if (file) await importMachine(file, desktop);
    }),
  },
  attach(session, { window }) {
    const announce = (): void => window.emit('snapshotsChanged', { machine: session.id });
    session
      .on('stopped', announce)
      .on('started', announce)
      .on('worker', (machine) => machine.on('snapshotsChanged', announce));
  },
  async openFile(path, desktop) {
    if (!path.toLowerCase().endsWith(SNAPSHOT_EXTENSION)) return false;
    await importMachine(path, desktop);
    return true;
  },
});

function sourceOf(session: Session, snapshot: string): SnapshotSource {
  return { folder: snapshotFolderOf(session.file), snapshot };
}

async function treeOf(session: Session): Promise<SnapshotTree> {
  const folder = snapshotFolderOf(session.file);
  const { snapshots, ...rest } = await listSnapshots(folder);
  const undo = undoOfLastLoad(folder);
  // The suspension that a machine runs on from is only a safeguard against a crash.
  const shown = snapshots.filter(({ kind }) => kind !== 'suspend' || !session.machine);
  return { ...rest, rows: treeOrder(shown), undo: snapshots.find((snapshot) => snapshot.id === undo)?.id };
}

/** Starts the machine if it is off. Gives the reason why it will not load without `force`, if that is so. */
async function load(session: Session, options: LoadOptions): Promise<Refusal | undefined> {
  try {
    if (session.isOff) await session.start({ kind: 'load', ...options });
    else await session.work('Loading a snapshot', () => session.running().request('loadSnapshot', options));
    return undefined;
  } catch (error) {
    if (codeOf(error) === DISK_CHANGED) return { disk: 'changed', message: messageOf(error) };
    if (codeOf(error) === DISK_MISSING) return { disk: 'missing', message: messageOf(error) };
    throw error;
  }
}

/** A running machine holds its store's lock, so it makes the change itself. */
async function change(session: Session, { window }: Desktop, work: string, wanted: StoreChange): Promise<void> {
  await session.work(
    work,
    (onProgress) =>
      session.machine?.request('changeSnapshots', wanted) ??
      changeSnapshots(snapshotFolderOf(session.file), wanted, { onProgress }),
  );
  window.emit('snapshotsChanged', { machine: session.id });
}

async function exportFile(session: Session, snapshot: string, desktop: Desktop): Promise<void> {
  const source = sourceOf(session, snapshot);
  const defaultPath = fileNameFrom((await inspectSnapshot(source)).name) + SNAPSHOT_EXTENSION;
  const path = await desktop.window.chooseNewFile({ title: 'Export the Snapshot', defaultPath, filters: FILTERS });
  if (!path) return;
  const door = doorOfMachine(session.file);
  await session.work('Exporting a snapshot', (onProgress) => exportSnapshot(source, path, { door, onProgress }));
  desktop.notify({ kind: 'success', message: `Exported to ${path}.` });
}

/** Asks for a file for each writable disk in turn. */
async function exportImages(session: Session, snapshot: string, desktop: Desktop): Promise<void> {
  const source = sourceOf(session, snapshot);
  const { name, disks } = await inspectSnapshot(source);
  const drives = [...disks.keys()].filter((drive) => !disks[drive].readOnly);
  if (drives.length === 0) throw new Error('This snapshot has no writable disk.');
  for (const drive of drives) {
    const defaultPath = `${fileNameFrom(name)} disk ${drive}.img`;
    const path = await desktop.window.chooseNewFile({ title: `Export Disk ${drive} as a Raw Image`, defaultPath });
    if (!path) return;
    const door = doorOfMachine(session.file);
    await session.work('Exporting a disk', (onProgress) => exportDisk(source, drive, path, { door, onProgress }));
    desktop.notify({ kind: 'success', message: `Exported to ${path}.` });
  }
}

async function importMachine(file: string, desktop: Desktop): Promise<void> {
  const { library, window } = desktop;
  desktop.notify({ kind: 'info', message: `Importing ${file}…` });
  const session = await library.add(importAsMachine(library.store, file));
  window.emit('machineOpened', session.id);
}

function fileNameFrom(name: string): string {
  return name.replace(/[\\/:*?"<>|]|^\./g, '_');
}
