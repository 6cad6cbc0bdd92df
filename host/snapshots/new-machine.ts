import { join } from 'node:path';
import { isOnChipFpu } from '../../core/cpu/chips';
import type { Library, LibraryEntry } from '../library';
import { createMachineFile, type DiskSettings, MACHINE_FILE_NAME, type MachineSettings } from '../machine-file';
import { DEFAULT_NETWORK } from '../network/settings';
import { KIB, MIB } from '../sizes';
import { failing } from './errors';
import { writeSparseFile } from './export';
import { type Description, PART, partOf, type Snapshot } from './format/description';
import { readSnapshotFile } from './format/read-file';
import { storeImported } from './store/changes';
import { snapshotFolderOf, SnapshotStore } from './store/snapshot-store';
import { checkState } from './verify';
import type { Watch } from './watch';

/**
 * Makes a machine of a self-contained file: its disks become raw images, and it is suspended in the file's state.
 * The names of its files are ours, and its settings tie it to nothing on the host.
 */
export function importAsMachine(
  library: Library,
  file: string,
  wantedName?: string,
  watch?: Watch,
): Promise<LibraryEntry> {
  return failing(`import ${file}`, () =>
    readSnapshotFile(
      file,
      async (snapshot) => {
        await checkState(snapshot);
        const name = wantedName ?? snapshot.description.name;
        return library.add(name, (folder) => fill(folder, snapshot, name));
      },
      watch,
    ),
  );
}

async function fill(folder: string, snapshot: Snapshot, name: string): Promise<void> {
  const { description, parts } = snapshot;
  const machineFile = join(folder, MACHINE_FILE_NAME);
  const images = [PART.kernel, PART.initrd, PART.rom].filter((image) => parts.has(image));
  const disks = disksOf(description);
  const diskKeys = disks.map(({ path }) => path);
  for (const image of images) await writeSparseFile(join(folder, image), partOf(parts, image));
  for (const [drive, path] of diskKeys.entries()) {
    await writeSparseFile(join(folder, path), partOf(parts, PART.disk(drive)));
  }
  await SnapshotStore.using(snapshotFolderOf(machineFile), async (store) => {
    store.lock();
    const { id, ...imported } = await storeImported(store, snapshot, diskKeys);
    store.setCurrent({ id, ...imported });
    const label = { name: 'Suspended', note: '' };
    await store.add({ ...imported, kind: 'suspend', ancestors: [id], description: { ...description, ...label } });
  });
  const boot = Object.fromEntries(images.map((image) => [image, image]));
  await createMachineFile(machineFile, { name, ...settingsOf(description), ...boot, disks });
}

function disksOf({ disks, hardware }: Description): DiskSettings[] {
  return disks.map(({ readOnly }, drive) => {
    const path = PART.disk(drive) + (hardware.drives[drive] === 'cdrom' ? '.iso' : '.img');
    return readOnly ? { path, readOnly } : { path };
  });
}

function settingsOf({ hardware, commandLine }: Description): MachineSettings {
  const { board, cpu, mmu, fpu, timing, memory, display = false, mac } = hardware;
  return {
    board,
    cpu,
    ...(mmu && { mmu }),
    fpu: isOnChipFpu(fpu) ? 'on-chip' : fpu,
    ...(timing && { timing }),
    memory: memory % MIB === 0 ? `${memory / MIB}M` : `${memory / KIB}K`,
    display,
    network: mac === undefined ? { ...DEFAULT_NETWORK, mode: 'none' } : undefined,
    append: commandLine,
  };
}
