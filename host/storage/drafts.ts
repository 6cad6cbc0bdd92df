/** A file is written under another name and then renamed. The draft is locked meanwhile, so an abandoned one shows. */
import { randomBytes } from 'node:crypto';
import { constants, lstatSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isLocked, openInUse } from './lock';

export const PARTIAL_SUFFIX = '.partial';
const DRAFT_NAME = /\.trente-[\da-f]{8}\.partial$/;
const NAME_RANDOM_BYTES = 4;
/** At four bytes each, these and the ending still fit in a name. */
const KEPT_CHARACTERS = 56;
/** An empty draft may be so new that its lock is yet to come. */
const UNLOCKED_MILLISECONDS = 10_000;

export function randomName(): string {
  return randomBytes(NAME_RANDOM_BYTES).toString('hex');
}

export function isDraftName(name: string): boolean {
  return DRAFT_NAME.test(name);
}

/** The caller closes it, and renames or removes it. */
export function openDraft(folder: string, name: string): { path: string; descriptor: number } {
  const path = join(folder, `${[...name].slice(0, KEPT_CHARACTERS).join('')}.trente-${randomName()}${PARTIAL_SUFFIX}`);
  return { path, descriptor: openInUse(path, constants.O_RDWR | constants.O_CREAT | constants.O_EXCL) };
}

/** The drafts in a folder whose writers were killed. */
export function abandonedDraftsIn(folder: string): string[] {
  try {
    const drafts = readdirSync(folder).filter(isDraftName);
    return drafts.map((name) => join(folder, name)).filter(isAbandoned);
  } catch {
    return []; // A folder may take files and yet not be listed.
  }
}

function isAbandoned(draft: string): boolean {
  const stats = lstatSync(draft, { throwIfNoEntry: false });
  if (!stats?.isFile()) return false;
  return (stats.size > 0 || Date.now() - stats.mtimeMs > UNLOCKED_MILLISECONDS) && !isLocked(draft);
}

export function sweepDrafts(folder: string): void {
  for (const draft of abandonedDraftsIn(folder)) {
    try {
      rmSync(draft);
    } catch {
      // It is another user's, or another run was quicker.
    }
  }
}
