/** The built-in Linux's kernel and root disk, in a machine's folder. */
import { existsSync, lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { reasonOf } from './errors';
import { type BuildOptions, createRootDisk, ensureBuiltInLinux } from './guest';
import { readMachineFile } from './machine-file';
import { builtInFilesOf } from './own-files';
import { MIB } from './sizes';
import { refuseGuestLinks } from './storage/guest-links';
import { isSameFile } from './storage/paths';
import { replaceFile } from './storage/place-file';

/** From the banner of every kernel that the recipe has built. */
const OUR_BANNER = ' (trente@trente) ';
const LARGEST_KERNEL = 64 * MIB;

/**
 * Makes whichever is missing, and overwrites no file of the user's. Gives the root disk, and the kernel that goes with
 * it. `ownKernel` is the one that the settings name instead, if any.
 */
export async function ensureBuiltInDisk(
  file: string,
  ownKernel: string | undefined,
  options: BuildOptions,
): Promise<{ kernel: string; rootDisk: string }> {
  const { kernel: usual, spareKernel, rootDisk } = builtInFilesOf(file);
  const isNew = !isThere(rootDisk);
  const isTheUsers = async (): Promise<boolean> =>
    !isOurKernel(usual) || [ownKernel, await kernelNamedIn(file)].some((own) => own && isSameFile(own, usual));
  const stepsAside = isTaken(spareKernel) || (isNew && isTaken(usual) && (await isTheUsers()));
  const kernel = stepsAside ? spareKernel : usual;
  // A new disk gets the kernel that was made with it.
  const needsKernel = isNew
    ? !isTaken(kernel) || isOurKernel(kernel)
    : (ownKernel ?? kernel) === kernel && !isThere(kernel);
  if (isNew || needsKernel) {
    const linux = await ensureBuiltInLinux(options);
    try {
      if (needsKernel) await replaceFile(kernel, await readFile(linux.kernel));
      if (isNew) await createRootDisk(linux, rootDisk);
    } catch (error) {
      throw new Error(`cannot put the built-in Linux in ${dirname(file)}: ${reasonOf(error)}`, { cause: error });
    }
  }
  return { kernel, rootDisk };
}

/** An option may have put another in its place for this run. */
async function kernelNamedIn(file: string): Promise<string | undefined> {
  const kernel = (await readMachineFile(file).catch(() => undefined))?.settings.kernel;
  return kernel && resolve(dirname(file), kernel);
}

function isTaken(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

/** A link that leads nowhere is refused: its target may lie on a drive that is not mounted. */
function isThere(path: string): boolean {
  refuseGuestLinks(path);
  if (existsSync(path) || !isTaken(path)) return isTaken(path);
  throw new Error(
    `${path} is a link to ${readlinkSync(path)}, which is not there. Bring that back, or delete the link`,
  );
}

function isOurKernel(path: string): boolean {
  const stats = lstatSync(path);
  return stats.isFile() && stats.size <= LARGEST_KERNEL && readFileSync(path).includes(OUR_BANNER);
}
