import { tmpdir } from 'node:os';
import { codeOf, reasonOf } from '../errors';

export function isOutOfRoom(error: unknown): boolean {
  const code = codeOf(error) ?? '';
  // Node may have no name for a full quota, and then gives its number: Linux's, or that of macOS and the BSDs.
  return ['ENOSPC', 'EDQUOT'].includes(code) || code.endsWith(`error ${process.platform === 'linux' ? -122 : -69}`);
}

/** Throws the failure to fill a scratch disk again. The user cannot know where that lies, so a full folder is named. */
export function throwForScratch(error: unknown): never {
  if (!isOutOfRoom(error)) throw error;
  throw new Error(`${reasonOf(error)} for a temporary disk in ${tmpdir()}`, { cause: error });
}
