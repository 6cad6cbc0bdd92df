import { closeSync, constants, existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { openLocked } from '../storage/lock';
import { codeOf } from '../errors';
import { processExists, randomName } from '../storage/drafts';
import { RUNS_FOLDER, snapshotFolderOf } from '../snapshots/store/snapshot-store';

/*
 * Each run of a machine keeps a file of its own locked. So asking whether a machine runs never stands in the way of a
 * start, and for a machine that is off it costs one look at an empty folder.
 */

/** The process that made it, and a part that sets it apart. */
const RUN_FILE = /^\d+-[\da-f]{8}$/;
/** Trying a lock starts a program on Linux, which slows the window's guests. So a living process is trusted this long. */
const TRUSTED_MILLISECONDS = 20_000;

/** When each run's file was last found locked. */
const foundLocked = new Map<string, number>();

function folderOf(machineFile: string): string {
  return join(snapshotFolderOf(machineFile), RUNS_FOLDER);
}

/** Shows others that the machine runs, until the result is called or the process dies. */
export function announceRun(machineFile: string): () => void {
  const folder = folderOf(machineFile);
  mkdirSync(folder, { recursive: true });
  for (;;) {
    const path = join(folder, `${process.pid}-${randomName()}`);
    const descriptor = openLocked(path, constants.O_RDWR | constants.O_CREAT | constants.O_EXCL, 'exclusive');
    if (descriptor === undefined) continue;
    // Until it was locked, another could take it for the file of a run that had died.
    if (!existsSync(path)) closeSync(descriptor);
    else {
      return () => {
        closeSync(descriptor);
        discard(path);
      };
    }
  }
}

/** It also clears away what dead runs have left. */
export function hasRuns(machineFile: string): boolean {
  const folder = folderOf(machineFile);
  return existsSync(folder) && readdirSync(folder).some((name) => RUN_FILE.test(name) && isAlive(join(folder, name)));
}

function isAlive(path: string): boolean {
  const isRecent = performance.now() - (foundLocked.get(path) ?? -Infinity) < TRUSTED_MILLISECONDS;
  if (isRecent && processExists(Number.parseInt(basename(path)))) return true;
  foundLocked.delete(path);
  if (!isHeld(path)) return false;
  foundLocked.set(path, performance.now());
  return true;
}

/** It clears the file away if it is not. */
function isHeld(path: string): boolean {
  try {
    const descriptor = openLocked(path, constants.O_RDONLY, 'shared');
    if (descriptor === undefined) return true;
    discard(path);
    closeSync(descriptor);
    return false;
  } catch (error) {
    return codeOf(error) !== 'ENOENT';
  }
}

function discard(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // With no lock on it, it stands for nothing.
  }
}
