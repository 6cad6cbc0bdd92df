/** A file is written under another name and then renamed. That name tells who writes it, so an abandoned draft shows. */
import { randomBytes } from 'node:crypto';
import { constants, lstatSync, openSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../errors';
import { isLocked, openInUse } from './lock';

export const PARTIAL_SUFFIX = '.partial';
const DRAFT_NAME = /\.trente-(\d{1,10})-[\da-f]{8}\.partial$/;
const NAME_RANDOM_BYTES = 4;
/** At four bytes each, these and the ending still fit in a name. */
const KEPT_CHARACTERS = 54;
/** By then, the writer's number may be another process's. */
const FORGOTTEN_MILLISECONDS = 60 * 60_000;

export interface Draft {
  readonly path: string;
  readonly descriptor: number;
}

export function randomName(): string {
  return randomBytes(NAME_RANDOM_BYTES).toString('hex');
}

export function isDraftName(name: string): boolean {
  return DRAFT_NAME.test(name);
}

/**
 * The caller closes it, and renames or removes it. One for long work is locked too, since a run in another container
 * cannot see this process.
 */
export function openDraft(folder: string, name: string, work: 'brief' | 'long' = 'long'): Draft {
  const stem = [...name].slice(0, KEPT_CHARACTERS).join('');
  const path = join(folder, `${stem}.trente-${process.pid}-${randomName()}${PARTIAL_SUFFIX}`);
  const flags = constants.O_RDWR | constants.O_CREAT | constants.O_EXCL;
  return { path, descriptor: work === 'long' ? openInUse(path, flags) : openSync(path, flags) };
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

export function sweepDrafts(folder: string): void {
  for (const draft of abandonedDraftsIn(folder)) {
    try {
      rmSync(draft);
    } catch {
      // It is another user's, or another run was quicker.
    }
  }
}

function isAbandoned(draft: string): boolean {
  const stats = lstatSync(draft, { throwIfNoEntry: false });
  if (!stats?.isFile()) return false;
  const hasWriter =
    Date.now() - stats.mtimeMs < FORGOTTEN_MILLISECONDS && processExists(Number(DRAFT_NAME.exec(draft)?.[1]));
  return !hasWriter && !isLocked(draft);
}

export function processExists(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
