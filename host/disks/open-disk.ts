import { closeSync, constants, fstatSync, ftruncateSync, openSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf, reasonOf } from '../errors';
import { openDraft } from '../storage/drafts';
import { type LockKind, openLocked } from '../storage/lock';
import { checkRegularFile } from '../storage/read-file';
import { GZIP, containerOf, convertingCommand, type Container } from './containers';
import { DiskFile, type DiskTraits, type Medium } from './disk-file';
import type { DiskImage } from './disk-image';
import { openScratchFile } from './file-io';
import { unpackToScratch, withoutGzipSuffix } from './gzipped';
import { RawImage } from './raw-image';
import { rescuesOf } from './rescued-names';
import { WorkingCopies } from './working-copies';

export interface DiskRequest {
  readonly path: string;
  readonly readOnly?: boolean | undefined;
}

/** Takes a line for the user, such as where the writes to a gzipped image go. */
export type Notify = (notice: string) => void;

/** An `.iso` is a CD-ROM, and so always read-only. */
export function mediumOf(path: string): Medium {
  return /\.iso$/i.test(withoutGzipSuffix(path)) ? 'cdrom' : 'disk';
}

/** Opens and locks a disk. Many machines may read one image; a machine that writes has it alone. */
export async function openDisk(request: DiskRequest, notify: Notify = () => {}): Promise<DiskFile> {
  const { path } = request;
  const medium = mediumOf(path);
  const traits = { path: resolve(path), medium, readOnly: request.readOnly === true || medium === 'cdrom' };
  try {
    const container = inspect(path);
    if (container === GZIP) return await openGzipped(path, traits, notify);
    if (container) {
      throw new Error(`it is ${container.name}, not a raw one; convert it with: ${convertingCommand(container, path)}`);
    }
    return new DiskFile(new RawImage(lockImage(path, traits.readOnly)), traits);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') throw missingDiskError(path);
    throw new Error(`cannot use the disk ${path}: ${explain(error, traits.readOnly)}`, { cause: error });
  }
}

export function missingDiskError(path: string): Error {
  const kept = rescuesOf(path).map(
    (rescued) => `; the run during which it was deleted has kept its work in ${rescued}`,
  );
  return new Error(`cannot use the disk ${path}: there is no such file${kept.join('')}`);
}

/** Opens every disk, or none. */
export async function openDisks(requests: readonly DiskRequest[], notify?: Notify): Promise<DiskFile[]> {
  const disks: DiskFile[] = [];
  try {
    for (const request of requests) {
      if (isAlreadyOpen(request, disks)) throw new Error(`the disk ${request.path} is attached twice`);
      disks.push(await openDisk(request, notify));
    }
    for (const { path, readOnly } of disks) {
      if (path === undefined || readOnly) continue;
      for (const rescued of rescuesOf(path).filter((other) => !disks.some((disk) => disk.path === other))) {
        notify?.(`${rescued} holds the work of a run during which ${path} was replaced or deleted.`);
      }
    }
    return disks;
  } catch (error) {
    for (const disk of disks) disk.close();
    throw error;
  }
}

/** Call it once the machine has started, since a suspended guest may need an older copy of a gzipped image. */
export async function removeUnusedCopies(requests: readonly DiskRequest[], disks: readonly DiskFile[]): Promise<void> {
  for (const [drive, { path }] of requests.entries()) {
    const { path: used } = disks[drive];
    if (used !== undefined && used !== resolve(path)) await new WorkingCopies(path).removeUnused();
  }
}

/** A disk of zeros that goes when it is closed. */
export function createScratchDisk(size: number, traits: Omit<DiskTraits, 'path'>): DiskFile {
  const descriptor = openScratchFile();
  try {
    ftruncateSync(descriptor, size);
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
  return scratchDisk(descriptor, traits);
}

/** An empty image in a draft of the file `name`, locked as a running machine's disk is. */
export function createImage(folder: string, name: string): { image: DiskImage; path: string } {
  const { path, descriptor } = openDraft(folder, name);
  closeSync(descriptor);
  try {
    return { image: new RawImage(lockImage(path, false)), path };
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  }
}

function scratchDisk(descriptor: number, traits: Omit<DiskTraits, 'path'>): DiskFile {
  return new DiskFile(new RawImage(descriptor, false), { ...traits, path: undefined });
}

function isAlreadyOpen(request: DiskRequest, disks: readonly DiskFile[]): boolean {
  return disks.some((disk) => disk.path === resolve(request.path) && !(disk.readOnly && request.readOnly));
}

function inspect(path: string): Container | undefined {
  if (checkRegularFile(path).size === 0) throw new Error('the file is empty');
  const descriptor = openSync(path, 'r');
  try {
    return containerOf(descriptor, path);
  } finally {
    closeSync(descriptor);
  }
}

const IN_USE = 'it is in use by another running machine';

function lock(path: string, flags: number, kind: LockKind): number {
  const descriptor = openLocked(path, flags, kind);
  if (descriptor === undefined) throw new Error(IN_USE);
  return descriptor;
}

function lockImage(path: string, readOnly: boolean): number {
  return readOnly ? lock(path, constants.O_RDONLY, 'shared') : lock(path, constants.O_RDWR, 'exclusive');
}

async function openGzipped(path: string, traits: DiskTraits, notify: Notify): Promise<DiskFile> {
  const packed = lock(path, constants.O_RDONLY, traits.readOnly ? 'shared' : 'exclusive');
  try {
    if (traits.readOnly) return scratchDisk(checkUnpacked(await unpackToScratch(packed), path), traits);
    const copy = await new WorkingCopies(path).ensure(packed, notify);
    const image = new RawImage(checkUnpacked(lockImage(copy, false), path));
    notify(`${path} is gzipped and stays as it is; the guest reads and writes its unpacked copy, ${copy}`);
    return new DiskFile(image, { ...traits, path: resolve(copy) });
  } finally {
    closeSync(packed);
  }
}

function checkUnpacked(descriptor: number, path: string): number {
  const inner = withoutGzipSuffix(path);
  const container = containerOf(descriptor, inner);
  const empty = fstatSync(descriptor).size === 0;
  if (!container && !empty) return descriptor;
  closeSync(descriptor);
  if (!container) throw new Error('it unpacks to nothing');
  const command = convertingCommand(container, inner);
  throw new Error(`it holds ${container.name}, not a raw one; unpack it with gunzip, then convert it with: ${command}`);
}

function explain(error: unknown, readOnly: boolean): string {
  const code = codeOf(error) ?? '';
  if (code === 'EBUSY') return IN_USE;
  const unwritable = !readOnly && ['EACCES', 'EPERM', 'EROFS'].includes(code);
  return unwritable ? `${reasonOf(error)}; to attach it without writing, mark it readonly` : reasonOf(error);
}
