import { reasonOf } from '../errors';

/** A snapshot cannot be used. The message is the reason alone: `failing` says what was being tried. */
export class SnapshotError extends Error {
  override readonly name = 'SnapshotError';
}

/** The codes of the two refusals that force gets past. */
export const DISK_CHANGED = 'ERR_DISK_CHANGED';
export const DISK_MISSING = 'ERR_DISK_MISSING';

export class DiskChangedError extends SnapshotError {
  readonly code = DISK_CHANGED;

  constructor(path: string) {
    super(`the disk ${path} was changed outside this machine, and nothing was overwritten`);
  }
}

export class DiskMissingError extends SnapshotError {
  readonly code = DISK_MISSING;
}

export function damaged(how: string): SnapshotError {
  return new SnapshotError(`it is damaged (${how})`);
}

/** Runs `work`, and turns any failure into one line: "cannot `action`: reason". */
export async function failing<Result>(action: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    const code = error instanceof DiskChangedError || error instanceof DiskMissingError ? error.code : undefined;
    throw Object.assign(new SnapshotError(`cannot ${action}: ${reasonOf(error)}`, { cause: error }), { code });
  }
}
