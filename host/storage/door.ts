/** Every file that Trente writes at the user's word passes here. Failures give the reason alone, for `reasonOf`. */
import { accessSync, closeSync, constants, rmSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { openDraft, sweepDrafts } from './drafts';
import { guestLinkError, isGuestLink } from './guest-links';
import { isLocked } from './lock';
import { identityOf, isSameFile, liesWithin, routeTo } from './paths';
import { type FileContent, replaceRealFile } from './place-file';
import { isInStore, recognise } from './recognise';

export const IS_INPUT = 'ERR_IS_INPUT';

/** What a run has at stake. An empty door still knows disks, machine files, locks and guests' links. */
export interface Door {
  /** The files that the machine reads. They need not exist yet. */
  readonly inputs?: readonly string[];
  /** The snapshot file that it started from, which only another snapshot may replace. */
  readonly restored?: string;
  /** The files that it writes, each once. */
  readonly outputs?: readonly string[];
  /** The folder that its guest can change. */
  readonly share?: string;
}

/** What will be written. A file of the same kind may be replaced. */
export type OutputKind = 'snapshot' | 'disk' | 'other';

/** A place that has passed the door. It holds nothing open, so one that is never written needs no tidying. */
export interface Claim {
  /** The real path, through no link. */
  readonly path: string;
  /** Writes the file whole or not at all, after one more look at what is there. */
  write(content: FileContent): Promise<void>;
}

/** Checks a place for a file that is written in one go, and tries whether its folder takes one. */
export function claim(path: string, door: Door = {}, kind: OutputKind = 'other'): Claim {
  const real = realTarget(path, door);
  checkTarget(real, door, kind);
  if (isLocked(real)) throw inUse();
  sweepDrafts(dirname(real));
  const trial = openDraft(dirname(real), basename(real), 'brief');
  closeSync(trial.descriptor);
  rmSync(trial.path);
  const checked = identityOf(real);
  return {
    path: real,
    async write(content) {
      // A link that has come since is replaced, so what it leads to is of no concern.
      if (routeTo(real).real === real) {
        checkTarget(real, door, kind);
        if (identityOf(real) !== checked && isLocked(real)) throw inUse();
      }
      await replaceRealFile(real, content);
    },
  };
}

export function inUse(): Error {
  return new Error('that file is in use by a running machine');
}

/** Follows the user's links, but none that a guest made, nor one that leads out of the guest's folder. */
export function realTarget(path: string, { share }: Door): string {
  const { real, links } = routeTo(path);
  const shared = share === undefined ? undefined : routeTo(share).real;
  for (const link of links) {
    if (isGuestLink(link)) throw guestLinkError(link);
    if (shared !== undefined && liesWithin(link, shared) && !liesWithin(real, shared))
      throw new Error(`the link ${link} leads out of the shared folder; if you mean ${real}, name that`);
  }
  return real;
}

/** All but the locks. */
export function checkTarget(real: string, { inputs = [], restored, outputs = [] }: Door, kind: OutputKind): void {
  const isTarget = (other: string): boolean => resolve(other) === real || isSameFile(real, other);
  if (inputs.some(isTarget) || (restored !== undefined && kind !== 'snapshot' && isTarget(restored)))
    throw Object.assign(new Error('the machine needs that file'), { code: IS_INPUT });
  if (outputs.filter(isTarget).length > 1) throw new Error('another output of this run goes to that file');
  if (isInStore(real)) throw new Error("that folder holds a machine's snapshots");
  const stats = statSync(real, { throwIfNoEntry: false });
  if (!stats) return;
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  accessSync(real, constants.W_OK);
  const found = recognise(real);
  if (found === undefined || (found === 'a disk image' && kind === 'disk')) return;
  throw isLocked(real) ? inUse() : new Error(`that file is ${found}; remove it first if you mean to replace it`);
}
