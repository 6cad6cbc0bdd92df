import { existsSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { mediumOf } from '../disks';
import { mapPaths } from '../machine-file/paths';
import { readText, type MachineFile, MACHINE_FILE_NAME } from '../machine-file/read';
import { editedText, pathInside } from '../machine-file/write';
import { builtInFilesOf } from '../own-files';
import { DiskHandOver } from '../snapshots/disks/hand-over';
import { LOCK_FILE, RUNS_FOLDER, snapshotFolderOf } from '../snapshots/store/snapshot-store';
import { routeTo } from '../storage/paths';
import { replaceFile } from '../storage/place-file';
import { DiskCopier, type HeldDisk, holdDisk } from './copy-disks';
import { copyFolder } from './copy-files';

/**
 * Fills an empty folder with a machine that shares no writable disk with the original, and whose snapshots lead to its
 * own disks. Its file comes last.
 */
export async function copyMachine(original: MachineFile, folder: string, name: string): Promise<void> {
  const file = join(folder, MACHINE_FILE_NAME);
  const store = snapshotFolderOf(original.file);
  const handOver = new DiskHandOver(store);
  const held: HeldDisk[] = [];
  try {
    const written = await holdWrittenDisks(original, handOver, held);
    await copyFolder(original.folder, folder, [original.file, store]);
    // By itself, since it may be a link to another drive. Windows cannot read a lock that is held.
    const leftOut = [LOCK_FILE, RUNS_FOLDER].map((entry) => join(store, entry));
    if (existsSync(store)) await copyFolder(store, snapshotFolderOf(file), leftOut);
    const copier = new DiskCopier(original.folder, folder);
    const newPaths = new Map<string, string>();
    for (const disk of written) newPaths.set(disk.path, await copier.copy(disk));
    await handOver.rewrite(snapshotFolderOf(file), copier.copies);
    const settings = mapPaths(
      original.settings,
      (path) => (isAbsolute(path) && pathInside(original.folder, path)) || path,
    );
    const disks = settings.disks?.map((disk) => ({
      ...disk,
      path: newPaths.get(resolve(original.folder, disk.path)) ?? disk.path,
    }));
    await replaceFile(file, editedText(await readText(original.file), { ...settings, name, disks }, file));
  } finally {
    for (const disk of held) disk.file?.close();
  }
}

/** Gives the disks that the machine writes. All that it opens goes into `held`, for the caller to close. */
async function holdWrittenDisks(
  { file, folder, settings }: MachineFile,
  handOver: DiskHandOver,
  held: HeldDisk[],
): Promise<HeldDisk[]> {
  const listed = (settings.disks ?? []).map(({ path, readOnly }) => ({ path: resolve(folder, path), readOnly }));
  const disks = listed.filter(({ path }) => mediumOf(path) === 'disk');
  const writable = new Set(disks.filter(({ readOnly }) => !readOnly).map(({ path }) => path));
  const { rootDisk } = builtInFilesOf(file);
  if (settings.builtInLinux === 'disk' || existsSync(rootDisk)) writable.add(rootDisk);
  for (const path of writable) {
    if (existsSync(path)) held.push(await holdDisk(path));
    // Both machines would write to it once it is back.
    else if (!pathInside(routeTo(folder).real, routeTo(path).real)) throw new Error(`its disk ${path} is missing`);
  }
  const written = [...held];
  // A read-only disk matters only if a suspended guest still writes to it.
  for (const { path } of disks.filter((disk) => !writable.has(disk.path))) {
    await holdDisk(path).then(
      (disk) => held.push(disk),
      () => {},
    );
  }
  await handOver.recognise(held.flatMap((disk) => disk.file ?? []));
  for (const path of handOver.writtenBySuspension()) {
    let disk = held.find((each) => each.file?.path === path);
    if (!disk) {
      held.push((disk = await holdDisk(path)));
      if (disk.file) handOver.add(disk.file);
    }
    if (!written.includes(disk)) written.push(disk);
  }
  return written;
}
