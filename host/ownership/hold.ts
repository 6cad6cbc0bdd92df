import { codeOf, reasonOf } from '../errors';
import type { MachineConfig } from '../machine-config';
import type { RunningMachine } from '../running-machine';
import { SnapshotStore, snapshotFolderOf } from '../snapshots/store/snapshot-store';
import { dropSuspension, retireSuspension, suspensionIn } from '../snapshots/store/suspension';
import { announceRun, hasRuns } from './runs';
import { inUse } from './states';

/**
 * What a run needs of its machine.
 * - `snapshots`: it will save or load one.
 * - `disks`: it writes to the disks that the machine file names.
 * - `window`: it shares the machine with no other run.
 * - `nothing`: it stores nothing, so it may run beside others.
 */
export type Purpose = 'snapshots' | 'disks' | 'window' | 'nothing';

/** How a run ended. `unchanged` is a start that failed, a crash, or a suspension, whether or not that was stored. */
export type Parting = 'powered-off' | 'plug-pulled' | 'unchanged';

const FOLDER_TAKES_NOTHING = ['EACCES', 'EPERM', 'EROFS', 'ENOSPC', 'EDQUOT'];

/** One run's hold on a machine that has a file. Take it before anything is written, and always let it go. */
export class MachineHold {
  private readonly store: SnapshotStore;
  /** None for a machine in a folder that takes no lock. */
  private role: MachineConfig['role'];
  private withdraw?: () => void;
  private resumed?: string;

  constructor(machineFile: string, purpose: Purpose) {
    this.store = new SnapshotStore(snapshotFolderOf(machineFile));
    try {
      this.role = this.takeRole(machineFile, purpose);
      this.withdraw = announceRun(machineFile);
    } catch (error) {
      const isUnwritable = FOLDER_TAKES_NOTHING.includes(codeOf(error) ?? '');
      if (isUnwritable && purpose !== 'snapshots') return;
      this.store.unlock();
      if (codeOf(error) === undefined) throw error;
      throw new Error(`cannot write to ${this.store.folder}: ${reasonOf(error)}`, { cause: error });
    }
  }

  /** The run goes on from a suspension. Known once it has `started`. */
  get hasResumed(): boolean {
    return this.resumed !== undefined;
  }

  /** Tells the worker what it may do. */
  apply(config: MachineConfig): MachineConfig {
    return { ...config, role: this.role };
  }

  /** Every start but a resumption has retired the suspension by now. */
  started(): void {
    if (this.role === 'owner') this.resumed = suspensionIn(this.store)?.id;
  }

  /** Closes the machine, settles what becomes of the suspension that it resumed, and lets go. */
  async release(machine: Pick<RunningMachine, 'close'>, parting: Parting): Promise<void> {
    const { store, resumed } = this;
    try {
      await machine.close();
      if (parting === 'unchanged' || resumed === undefined || suspensionIn(store)?.id !== resumed) return;
      await (parting === 'powered-off' ? dropSuspension(store) : retireSuspension(store));
    } finally {
      this.abandon();
    }
  }

  /** Lets go of a machine that never started. */
  abandon(): void {
    this.store.unlock();
    this.withdraw?.();
    this.withdraw = this.resumed = undefined;
  }

  private takeRole(machineFile: string, purpose: Purpose): MachineConfig['role'] {
    const { store } = this;
    if (purpose === 'window' && hasRuns(machineFile)) throw inUse(machineFile);
    if (purpose === 'nothing' && !store.hasJournal && !suspensionIn(store)) return 'visitor';
    if (store.takeLock()) return 'owner';
    // The suspension is the other run's, which has resumed it.
    if (purpose === 'nothing' && hasRuns(machineFile)) return 'visitor';
    throw inUse(machineFile);
  }
}
