import { spawnSync } from 'node:child_process';
import { closeSync, constants, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, reasonOf } from '../errors';

export type LockKind = 'shared' | 'exclusive';

export interface LockOptions {
  signal?: AbortSignal;
  /** Called once, if another holds the lock. */
  onWait?: () => void;
}

const RETRY_MILLISECONDS = 250;
const PROBES = 3;

/** Flags of `open` that Node passes on but does not name. */
const BSD_LOCKS = { shared: 0x10, exclusive: 0x20 };
const WINDOWS_NO_SHARING = 0x1000_0000;

/** `flock` ends with this status, and says nothing, when another holds the lock. */
const FLOCK_CONFLICT = 1;

/**
 * Opens a file under the operating system's own lock, or gives `undefined` when someone else holds it, in this process
 * or another. The lock belongs to the descriptor: closing it, or any death of the process, lets go.
 */
export function openLocked(path: string, flags: number, kind: LockKind): number | undefined {
  if (process.platform === 'win32')
    return openUnless('EBUSY', path, flags | (kind === 'shared' ? 0 : WINDOWS_NO_SHARING));
  if (process.platform !== 'linux') return openUnless('EAGAIN', path, flags | BSD_LOCKS[kind] | constants.O_NONBLOCK);
  const descriptor = openSync(path, flags);
  let held = false;
  try {
    held = flock(descriptor, kind);
  } finally {
    if (!held) closeSync(descriptor);
  }
  return held ? descriptor : undefined;
}

/** Whether anyone holds a lock on a file. Where files cannot be locked, nobody does. */
export function isLocked(path: string): boolean {
  try {
    // Another who asks this question holds the lock for a moment.
    for (let attempt = 0; attempt < PROBES; attempt++) {
      const descriptor = openLocked(path, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0), 'exclusive');
      if (descriptor === undefined) continue;
      closeSync(descriptor);
      return false;
    }
    return true;
  } catch {
    return false;
  }
}

/** Opens a file under a shared lock, which tells others that it is in use. Where none can be had, it is just opened. */
export function openInUse(path: string, flags: number): number {
  if (process.platform !== 'linux') {
    try {
      return openLocked(path, flags, 'shared') ?? openSync(path, flags);
    } catch (error) {
      if (codeOf(error) !== 'ENOTSUP') throw error;
      return openSync(path, flags & ~constants.O_EXCL);
    }
  }
  const descriptor = openSync(path, flags);
  try {
    flock(descriptor, 'shared');
  } catch {
    // The file is still worth writing.
  }
  return descriptor;
}

/** Runs `work` while no other process does, and waits for its turn. */
export async function withLock<T>(path: string, { signal, onWait }: LockOptions, work: () => Promise<T>): Promise<T> {
  let descriptor = tryLockFile(path);
  if (descriptor === undefined) onWait?.();
  while (descriptor === undefined) {
    signal?.throwIfAborted();
    await sleep(RETRY_MILLISECONDS);
    descriptor = tryLockFile(path);
  }
  try {
    signal?.throwIfAborted();
    return await work();
  } finally {
    closeSync(descriptor);
  }
}

function tryLockFile(path: string): number | undefined {
  try {
    mkdirSync(dirname(path), { recursive: true });
    return openLocked(path, constants.O_RDWR | constants.O_CREAT, 'exclusive');
  } catch (error) {
    throw new Error(`Cannot lock ${path}: ${reasonOf(error)}`, { cause: error });
  }
}

function openUnless(conflict: string, path: string, flags: number): number | undefined {
  try {
    return openSync(path, flags);
  } catch (error) {
    if (codeOf(error) === conflict) return undefined;
    throw error;
  }
}

/** Node has no `flock` call. The command locks the open file that we lend it, and the lock outlives the command. */
function flock(descriptor: number, kind: LockKind): boolean {
  const { error, status, stderr } = spawnSync('flock', ['-n', kind === 'shared' ? '-s' : '-x', '3'], {
    stdio: ['ignore', 'ignore', 'pipe', descriptor],
    env: { PATH: ['/usr/bin', '/bin', process.env.PATH].filter(Boolean).join(':') },
    encoding: 'utf8',
  });
  if (error) throw new Error(`locking needs the flock command, from util-linux (${error.message})`);
  if (status === 0) return true;
  if (status === FLOCK_CONFLICT && stderr === '') return false;
  throw new Error(`it cannot be locked (${stderr.trim()})`);
}
