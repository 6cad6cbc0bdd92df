/** Files that are written whole or not at all. */
import { closeSync, fchmodSync, lstatSync, openSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { IN_BACKGROUND, type Sync, syncFolder, writeAt } from './descriptors';
import { type Draft, openDraft, PARTIAL_SUFFIX, sweepDrafts } from './drafts';
import { guestLinkError, isGuestLink } from './guest-links';
import { holdFolder } from './held-folder';
import { routeTo } from './paths';
import { allowHoles } from './sparse';

const PERMISSION_BITS = 0o777;

/** All of a file, or what writes it to a descriptor. */
export type FileContent = Uint8Array | string | ((descriptor: number) => void | Promise<void>);

/** To last through a power cut. A file that was there keeps its permissions, and the user's links are written through. */
export async function replaceFile(path: string, content: FileContent): Promise<void> {
  const { real, links } = routeTo(path);
  const planted = links.find(isGuestLink);
  if (planted !== undefined) throw guestLinkError(planted);
  await replaceRealFile(real, content);
}

/** As `replaceFile`, but it follows no link: one at `real` is itself replaced. */
export async function replaceRealFile(real: string, content: FileContent): Promise<void> {
  const folder = holdFolder(dirname(real));
  try {
    const path = join(folder.path, basename(real));
    const before = lstatSync(path, { throwIfNoEntry: false });
    sweepDrafts(folder.path);
    const draft = openDraft(folder.path, basename(real), typeof content === 'function' ? 'long' : 'brief');
    await finishDraft(draft, path, IN_BACKGROUND, async (descriptor) => {
      if (before?.isFile()) keepMode(descriptor, before.mode);
      if (typeof content !== 'function')
        return writeAt(descriptor, 0, typeof content === 'string' ? Buffer.from(content) : content);
      allowHoles(draft.path);
      await content(descriptor);
    });
    await syncFolder(folder.path);
  } finally {
    folder.release();
  }
}

/** For a file of a store, which has one writer. Its name lasts once its folder is synced. */
export async function placeFile(path: string, bytes: Uint8Array, sync: Sync = IN_BACKGROUND): Promise<void> {
  const partial = path + PARTIAL_SUFFIX;
  const draft = { path: partial, descriptor: openSync(partial, 'w') };
  await finishDraft(draft, path, sync, (descriptor) => writeAt(descriptor, 0, bytes));
}

export async function removeDurably(path: string, sync?: Sync): Promise<void> {
  rmSync(path, { force: true });
  await syncFolder(dirname(path), sync);
}

async function finishDraft(
  draft: Draft,
  path: string,
  sync: Sync,
  write: (descriptor: number) => void | Promise<void>,
): Promise<void> {
  try {
    await write(draft.descriptor);
    await sync(draft.descriptor);
    // While it is still open, since its lock keeps it from being swept.
    renameSync(draft.path, path);
  } catch (error) {
    rmSync(draft.path, { force: true });
    throw error;
  } finally {
    closeSync(draft.descriptor);
  }
}

function keepMode(descriptor: number, mode: number): void {
  try {
    fchmodSync(descriptor, mode & PERMISSION_BITS);
  } catch {
    // Some file systems keep no permissions.
  }
}
