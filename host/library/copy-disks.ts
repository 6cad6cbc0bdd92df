import { closeSync, constants, existsSync, lstatSync, openSync } from 'node:fs';
import { rm, symlink } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { containerOf, GZIP } from '../disks/containers';
import { DiskFile } from '../disks/disk-file';
import { RawImage } from '../disks/raw-image';
import { WorkingCopies } from '../disks/working-copies';
import { pathInside } from '../machine-file/write';
import { openLocked } from '../storage/lock';
import { routeTo } from '../storage/paths';
import { checkRegularFile } from '../storage/read-file';
import { copyKeepingHoles } from './copy-files';

/** A disk of the original's, which nobody can write until it is closed. */
export interface HeldDisk {
  /** As the machine names it. */
  readonly path: string;
  /** The file that takes the guest's writes. A gzipped image has none until its first run. */
  readonly file: DiskFile | undefined;
  /** For a gzipped image that has one, the id of its working copy. */
  readonly copyId?: string;
}

export async function holdDisk(path: string): Promise<HeldDisk> {
  checkRegularFile(path);
  const packed = openSync(path, 'r');
  const copies = new WorkingCopies(path);
  try {
    if (containerOf(packed, path) !== GZIP) return { path, file: lockAgainstWriters(path) };
    const { id, exists } = await copies.find(packed);
    return exists ? { path, file: lockAgainstWriters(copies.pathOf(id)), copyId: id } : { path, file: undefined };
  } finally {
    closeSync(packed);
  }
}

function lockAgainstWriters(path: string): DiskFile {
  const descriptor = openLocked(path, constants.O_RDONLY, 'shared');
  if (descriptor === undefined) throw new Error(`its disk ${path} is in use by a running machine`);
  return new DiskFile(new RawImage(descriptor), { path, readOnly: true, medium: 'disk' });
}

/** Gives a copy of a machine's folder disks of its own, for those that lie elsewhere or behind a link. */
export class DiskCopier {
  /** The new path of each file that takes a guest's writes, by its old one. */
  readonly copies = new Map<string, string>();
  private readonly realFolder: string;

  constructor(
    from: string,
    private readonly to: string,
  ) {
    this.realFolder = routeTo(from).real;
  }

  /** Gives the disk's path from the new folder. */
  async copy({ path, file, copyId }: HeldDisk): Promise<string> {
    const filesOf = (image: string): string[] => {
      const copies = new WorkingCopies(image);
      return copyId === undefined ? [image] : [image, copies.ledgerPath, copies.pathOf(copyId)];
    };
    let name = pathInside(this.realFolder, join(routeTo(dirname(path)).real, basename(path)));
    for (let number = 1; name === undefined; number++) {
      const free = (number === 1 ? '' : `${number}-`) + basename(path);
      const isTaken = (target: string): boolean => lstatSync(target, { throwIfNoEntry: false }) !== undefined;
      if (!filesOf(join(this.to, free)).some(isTaken)) name = free;
    }
    const targets = filesOf(join(this.to, name));
    for (const [place, source] of filesOf(path).entries()) {
      if (existsSync(source)) await this.place(source, targets[place]);
    }
    if (file) this.copies.set(file.place, targets[targets.length - 1]);
    return name;
  }

  /** A plain file of the folder is there already, and a link to one must lead to its copy. */
  private async place(source: string, target: string): Promise<void> {
    if (lstatSync(target, { throwIfNoEntry: false })?.isFile()) return;
    await rm(target, { force: true });
    const inside = pathInside(this.realFolder, routeTo(source).real);
    if (inside === undefined) await copyKeepingHoles(source, target);
    else await symlink(relative(dirname(target), join(this.to, inside)), target);
  }
}
