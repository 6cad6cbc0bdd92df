import type { SnapshotList } from '../protocol/snapshots';
import { isBlankScreen } from './blank-screen';
import { failing } from './errors';
import { type Description, PART, partOf } from './format/description';
import { lastLines } from './last-lines';
import { readOptional } from './machine-parts';
import { nameOf, type SnapshotSource, withSnapshot } from './source';
import { SnapshotStore } from './store/snapshot-store';
import { summarise } from './store/usage';

const PREVIEW_LINES = 12;

export interface SnapshotInfo extends Omit<Description, 'disks'> {
  readonly disks: readonly { readonly readOnly: boolean; readonly bytes: number }[];
}

export function listSnapshots(folder: string): Promise<SnapshotList> {
  return failing(`read ${folder}`, () => summarise(new SnapshotStore(folder)));
}

/** The id of the snapshot that undoes the machine's last load. It may have been deleted. */
export function undoOfLastLoad(folder: string): string | undefined {
  return new SnapshotStore(folder).undoOfLastLoad();
}

export function inspectSnapshot(source: SnapshotSource): Promise<SnapshotInfo> {
  return failing(`read ${nameOf(source)}`, () =>
    withSnapshot(source, ({ description, parts }) => ({
      ...description,
      disks: description.disks.map(({ readOnly }, drive) => ({
        readOnly,
        bytes: partOf(parts, PART.disk(drive)).size,
      })),
    })),
  );
}

/** A small picture of the screen, as a data URL, or the console's last lines if there was none or it was blank. */
export function previewSnapshot(source: SnapshotSource): Promise<{ picture?: string; text?: string }> {
  return failing(`read ${nameOf(source)}`, () =>
    withSnapshot(source, async (snapshot) => {
      const png = await readOptional(snapshot, PART.thumbnail);
      const text = lastLines((await readOptional(snapshot, PART.serial(0))) ?? new Uint8Array(), PREVIEW_LINES);
      if (!png || (text.trim() !== '' && isBlankScreen(Buffer.from(png)))) return { text };
      return { picture: `data:image/png;base64,${Buffer.from(png).toString('base64')}` };
    }),
  );
}
