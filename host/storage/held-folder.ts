import { closeSync, constants, existsSync, openSync, readlinkSync } from 'node:fs';
import { routeTo } from './paths';

/** Linux's flag for a descriptor that names a file without opening it. Node has no constant for it. */
export const O_PATH = 0o1000_0000;
const DESCRIPTORS = '/proc/self/fd';

export interface HeldFolder {
  /** On Linux this stays the same folder, whatever is done to its name meanwhile. */
  readonly path: string;
  release(): void;
}

/** Takes hold of a folder by its real path. Refuses if a link has since been put in the way. */
export function holdFolder(real: string): HeldFolder {
  const replaced = (): Error => new Error(`the folder ${real} has been replaced by a link`);
  if (process.platform !== 'linux' || !existsSync(DESCRIPTORS)) {
    if (routeTo(real).links.length > 0) throw replaced();
    return { path: real, release: () => undefined };
  }
  const descriptor = openSync(real, O_PATH | constants.O_DIRECTORY);
  const path = `${DESCRIPTORS}/${descriptor}`;
  if (readlinkSync(path) === real) return { path, release: () => closeSync(descriptor) };
  closeSync(descriptor);
  throw replaced();
}
