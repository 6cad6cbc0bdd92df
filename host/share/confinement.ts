/**
 * Turns paths inside the share into host paths that lead through no symbolic link. The server never follows a link:
 * it hands the link's text to the guest, whose kernel follows it among the guest's own files.
 */
import fs from 'node:fs';
import { sep } from 'node:path';
import { O_PATH } from '../storage/held-folder';
import { Refusal } from './errors';
import { lastName, namesIn, parentOf, TOP, type SharePath } from './share-path';

export interface Confinement {
  /** Gives `use` a host path for `path`, valid during the call. Refuses if any part of it, the last too, is a link. */
  reach<T>(path: SharePath, use: (hostPath: Buffer) => T): T;
}

export function entryIn(directory: Buffer, name: string): Buffer {
  return Buffer.concat([directory, Buffer.from(sep + name, 'latin1')]);
}

/** Like `reach`, but the last part may be a link, or missing: `use` must do nothing that follows it. */
export function reachEntry<T>(confinement: Confinement, path: SharePath, use: (hostPath: Buffer) => T): T {
  return confinement.reach(parentOf(path), (parent) => use(entryIn(parent, path === TOP ? '.' : lastName(path))));
}

/** Looks at each part of the path just before it is used. Requests run one at a time, so a guest cannot race this. */
export function confineByChecking(root: Buffer): Confinement {
  function refuseLink(hostPath: Buffer): Buffer {
    if (fs.lstatSync(hostPath).isSymbolicLink()) throw new Refusal('ELOOP');
    return hostPath;
  }
  return {
    reach: (path, use) =>
      use(namesIn(path).reduce((parent, name) => refuseLink(entryIn(parent, name)), refuseLink(root))),
  };
}

function pathOfDescriptor(descriptor: number): Buffer {
  return Buffer.from(`/proc/self/fd/${descriptor}`);
}

/**
 * Holds each part of the path open while the next is looked up, with Linux's `/proc` standing in for `openat`.
 * Then not even another program, such as a second guest on the same folder, can slip a link in.
 */
export function confineByPinning(root: Buffer): Confinement {
  const flags = O_PATH | fs.constants.O_NOFOLLOW;
  return {
    reach(path, use) {
      let pinned = fs.openSync(root, flags | fs.constants.O_DIRECTORY);
      try {
        if (!fs.readlinkSync(pathOfDescriptor(pinned), 'buffer').equals(root)) throw new Refusal('ELOOP');
        for (const name of namesIn(path)) {
          const parent = pinned;
          pinned = fs.openSync(entryIn(pathOfDescriptor(parent), name), flags);
          fs.closeSync(parent);
          if (fs.fstatSync(pinned).isSymbolicLink()) throw new Refusal('ELOOP');
        }
        return use(pathOfDescriptor(pinned));
      } finally {
        fs.closeSync(pinned);
      }
    },
  };
}

/** The strongest way that this host has. `root` is a real path. */
export function confine(root: Buffer): Confinement {
  if (process.platform !== 'linux') return confineByChecking(root);
  const pinning = confineByPinning(root);
  try {
    reachEntry(pinning, TOP, (top) => fs.lstatSync(top));
    return pinning;
  } catch {
    return confineByChecking(root); // There is no /proc.
  }
}

/** For a machine that has the device, but was given no folder. */
export const NO_FOLDER: Confinement = {
  reach() {
    throw new Refusal('ENOENT');
  },
};
