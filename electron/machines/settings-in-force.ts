import type { MachineSettings } from '../../host/machine-file';
import { checkSettings } from '../../host/machine-file/check';
import { snapshotFolderOf, SnapshotStore, type StoredSnapshot } from '../../host/snapshots/store/snapshot-store';
import { suspensionIn } from '../../host/snapshots/store/suspension';
import type { Preferences } from '../window/preferences';
import { pendingChanges } from './pending-changes';
import type { Session } from './session';
import type { MachineSummary } from './summary';

/** Follows what a machine's guest was booted with, through suspensions and launches, and tells what has changed since. */
export class SettingsInForce {
  private booted?: MachineSettings;
  private started?: MachineSettings;
  /** The id of the suspension that `booted` holds for. The command line may have made another since. */
  private suspension?: string;

  constructor(
    private readonly session: Session,
    private readonly preferences: Preferences,
  ) {
    const kept = preferences.values.booted[session.id];
    this.suspension = kept?.suspension;
    this.booted = kept && checkSettings(kept.settings).settings;
    session.describers.push((summary) => this.describe(summary));
    let isFromSnapshot = false;
    session.on('worker', (machine) => {
      this.started = session.summary().settings ?? {};
      isFromSnapshot = false;
      machine.on('historyRestored', () => (isFromSnapshot = true));
    });
    session.on('started', () => (this.booted = (isFromSnapshot && this.booted) || this.started));
    session.on('stopped', () => {
      this.started = undefined;
      this.keep(this.findSuspension()?.id);
    });
  }

  private describe({ phase, settings, hardware }: MachineSummary): Partial<MachineSummary> {
    if (!settings || !hardware || phase === 'starting' || phase === 'stopping') return {};
    if (this.started)
      return { pending: pendingChanges({ hardware, booted: this.booted, started: this.started }, settings) };
    const suspension = phase === 'suspended' ? this.findSuspension() : undefined;
    if (!suspension) return {};
    if (suspension.id !== this.suspension) {
      this.booted = settings;
      this.keep(suspension.id);
    }
    const inForce = { hardware: suspension.description.hardware, booted: this.booted };
    return { hardware: inForce.hardware, pending: pendingChanges(inForce, settings) };
  }

  private findSuspension(): StoredSnapshot | undefined {
    try {
      return suspensionIn(new SnapshotStore(snapshotFolderOf(this.session.file)));
    } catch {
      // The start names what is wrong with the store.
      return undefined;
    }
  }

  private keep(suspension: string | undefined): void {
    const { preferences, session } = this;
    this.suspension = suspension;
    if (suspension === undefined) this.booted = undefined;
    const others = Object.entries(preferences.values.booted).filter(([id]) => id !== session.id);
    const own = suspension === undefined ? {} : { [session.id]: { suspension, settings: this.booted } };
    preferences.change({ booted: { ...Object.fromEntries(others), ...own } });
    // The application may be about to end.
    preferences.save();
  }
}
