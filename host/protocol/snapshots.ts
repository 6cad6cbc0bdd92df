/**
 * Why a snapshot was taken. Trente keeps only the latest few of each kind but `manual`, and those with a name or a note
 * of the user's. `undo` is the state that a load replaced, and `suspend` the state that the next launch resumes.
 */
export type SnapshotKind = 'manual' | 'quick' | 'undo' | 'suspend';

export interface SnapshotLabel {
  readonly name: string;
  readonly note: string;
}

export interface SnapshotSummary extends SnapshotLabel {
  readonly id: string;
  readonly kind: SnapshotKind;
  /** The snapshot that the machine had last saved or loaded when this one was taken. */
  readonly parent: string | null;
  /** ISO 8601, in UTC. */
  readonly created: string;
  /** The space that its content takes in the store. */
  readonly bytes: number;
  /** The share of `bytes` that no other snapshot uses, which deleting it frees. */
  readonly ownBytes: number;
}

/** A snapshot whose description cannot be read. It can still be deleted. */
export interface UnreadableSnapshot {
  readonly id: string;
  readonly problem: string;
}

export interface SnapshotList {
  /** Oldest first. */
  readonly snapshots: readonly SnapshotSummary[];
  readonly unreadable: readonly UnreadableSnapshot[];
  /** The snapshot that the machine last saved or loaded. */
  readonly current: string | null;
  /** The space that all of them take together. */
  readonly bytes: number;
}

export interface SaveOptions extends Partial<SnapshotLabel> {
  readonly kind?: Exclude<SnapshotKind, 'undo'>;
}

export interface SaveResult {
  readonly id: string;
  readonly name: string;
  /** How long the guest stood still. */
  readonly pauseMilliseconds: number;
}

export interface LoadOptions {
  /** A snapshot's name or id. */
  readonly snapshot: string;
  /** Loads even over a disk that changed outside the machine, after keeping that disk in a snapshot. */
  readonly force?: boolean;
}

export interface LoadResult {
  readonly id: string;
  readonly name: string;
  /** The snapshot of the state that was replaced: loading it undoes this load. */
  readonly undo: string | undefined;
}

/** A change to a machine's snapshots that needs no running machine. `snapshot` is a name or an id. */
export type StoreChange =
  | { readonly action: 'rename'; readonly snapshot: string; readonly name?: string; readonly note?: string }
  | { readonly action: 'delete'; readonly snapshot: string }
  | { readonly action: 'import'; readonly file: string; readonly name?: string };

/** How a machine starts, when not by a cold boot. */
export type SnapshotStart =
  /** From a self-contained file, which brings its own hardware and disks. */
  | { readonly kind: 'restore'; readonly file: string }
  | ({ readonly kind: 'load' } & LoadOptions)
  /** From where it was suspended, if it was. */
  | { readonly kind: 'resume' };

export interface SnapshotRequests {
  /** Resolves once the snapshot is safe on the host's disk. The guest runs on meanwhile, unless it is suspended. */
  saveSnapshot(options: SaveOptions): Promise<SaveResult>;
  /** A load that fails leaves the machine and its disks as they were. */
  loadSnapshot(options: LoadOptions): Promise<LoadResult>;
  /** Gives the id of the snapshot that it changed or made. */
  changeSnapshots(change: StoreChange): Promise<string>;
  /** Writes a self-contained file, if the place passes the run's door. */
  saveSnapshotFile(file: string): Promise<void>;
  /** The same, of a machine that is about to boot from the present disks. */
  saveDisksFile(file: string): Promise<void>;
  /** Whether the guest has written to a temporary disk during this run. */
  hasTemporaryWrites(): boolean;
  /** The answer to `historyWanted`, by serial port. */
  giveHistory(histories: readonly Uint8Array[]): void;
}

export interface SnapshotEvents {
  /** A save needs the serial ports' scrollback, as it is when this event arrives. */
  historyWanted: undefined;
  /** A load has brought back the scrollback. Output that follows comes from the loaded machine. */
  historyRestored: readonly Uint8Array[];
  /** The share of a save that is done, from 0 to 1. A brief save sends none. */
  saveProgress: number;
  /** Also for a load that starts the machine. */
  snapshotLoaded: LoadResult;
  /** A snapshot was added, changed or removed, or another has become the current one. */
  snapshotsChanged: undefined;
}
