import { ftruncateSync } from 'node:fs';
import { writeSparse } from '../disks/file-io';
import { claim } from '../storage/door';
import { replaceFile } from '../storage/place-file';
import { type Content, pour } from './content';
import { failing, SnapshotError } from './errors';
import { PART, partOf, type Snapshot } from './format/description';
import { type WriteOptions, writeSnapshotFile } from './format/write-file';
import { nameOf, type SnapshotSource, withSnapshot } from './source';
import { watched } from './watch';

/** Writes a snapshot as one self-contained file. */
export function exportSnapshot(source: SnapshotSource, target: string, options: WriteOptions = {}): Promise<void> {
  return failing(`export ${nameOf(source)} to ${target}`, () =>
    withSnapshot(source, (snapshot) => writeSnapshotFile(target, snapshot, options)),
  );
}

/** Writes what one of a snapshot's drives held as a raw image. It may replace a disk that is not in use. */
export function exportDisk(
  source: SnapshotSource,
  drive: number,
  target: string,
  options: WriteOptions = {},
): Promise<void> {
  return failing(`export a disk of ${nameOf(source)} to ${target}`, () => {
    const restored = 'file' in source ? source.file : undefined;
    const place = claim(target, { share: options.door?.share, restored }, 'disk');
    return withSnapshot(source, (snapshot) => {
      const name = PART.disk(drive);
      const { parts } = watched({ ...snapshot, parts: new Map([[name, diskOf(snapshot, drive)]]) }, options);
      return place.write((descriptor) => pourSparse(partOf(parts, name), descriptor));
    });
  });
}

export function writeSparseFile(path: string, content: Content): Promise<void> {
  return replaceFile(path, (descriptor) => pourSparse(content, descriptor));
}

function pourSparse(content: Content, descriptor: number): Promise<void> {
  ftruncateSync(descriptor, content.size);
  return pour(content, (offset, bytes) => writeSparse(descriptor, offset, bytes));
}

function diskOf({ description: { disks }, parts }: Snapshot, drive: number): Content {
  if (drive < disks.length) return partOf(parts, PART.disk(drive));
  throw new SnapshotError(disks.length === 0 ? 'it has no disk' : `its last drive is number ${disks.length - 1}`);
}
