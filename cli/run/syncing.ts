import { hasFoundAgent, lookForAgent, syncGuest } from '../../host/guest-control';
import type { MachineConfig } from '../../host/machine-config';
import type { Run, RunFeature } from './feature';
import { keepsState, type SavingOptions } from './saving';

const LONGEST_SYNC_MILLISECONDS = 3000;

/** A run that is ended from outside has the built-in Linux write out its files first. */
export const syncingFeature: RunFeature<SavingOptions> = {
  afterStart({ config, settings, machine }) {
    // A counted run repeats only if it gets no input but the user's.
    if (hasWritableDisk(config) && !settings.builtInLinux && config.clock !== 'counted') lookForAgent(machine);
  },

  async beforePause(run) {
    const { config, settings, machine, notify } = run;
    if (!hasWritableDisk(config)) return;
    const canSync = settings.builtInLinux !== undefined || hasFoundAgent(machine);
    if ((canSync && (await sync(run))) || keepsState(run)) return;
    const option = config.file === undefined ? '--save FILE' : '--save-as NAME';
    notify(
      `the plug was pulled, so what the guest had not yet written to its disks is lost; ${option} keeps its whole state`,
    );
  },
};

function hasWritableDisk({ disks, hardware }: MachineConfig): boolean {
  return disks.some(({ readOnly }, drive) => !readOnly && hardware.drives[drive] === 'disk');
}

async function sync({ machine, hurry }: Run<SavingOptions>): Promise<boolean> {
  const patience = new AbortController();
  const giveUp = (): void => patience.abort();
  const timer = setTimeout(giveUp, LONGEST_SYNC_MILLISECONDS);
  hurry.addEventListener('abort', giveUp);
  return !hurry.aborted && syncGuest(machine, patience.signal).finally(() => clearTimeout(timer));
}
