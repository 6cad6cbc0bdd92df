import fs from 'node:fs';

/** Past this many, a folder is known by its number alone. */
const MOST_PINS = 256;

/** A file or folder of the host that some fid means, whatever has become of its name. */
export interface Node {
  readonly inode: bigint;
  /** The size that the guest believes it has. */
  seenSize?: number;
}

interface Entry extends Node {
  users: number;
  pin?: number;
}

/** One node for each file, for as long as a fid uses it. */
export class Nodes {
  private readonly entries = new Map<bigint, Entry>();
  private pinCount = 0;

  /** `pin` opens a descriptor, which keeps the host from giving a removed folder's number to a new one. */
  take(inode: bigint, pin?: () => number | undefined): Node {
    const entry = this.entries.get(inode) ?? { inode, users: 0 };
    if (entry.pin === undefined && this.pinCount < MOST_PINS) {
      entry.pin = pin?.();
      if (entry.pin !== undefined) this.pinCount++;
    }
    entry.users++;
    this.entries.set(inode, entry);
    return entry;
  }

  drop(node: Node | undefined): void {
    const entry = node && this.entries.get(node.inode);
    if (!entry || --entry.users > 0) return;
    this.entries.delete(entry.inode);
    if (entry.pin === undefined) return;
    this.pinCount--;
    fs.closeSync(entry.pin);
  }
}
