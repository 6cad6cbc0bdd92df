import { syncGuest } from '../../host/guest-control';
import type { Run, RunFeature } from './feature';
import { keepsState, type SavingOptions } from './saving';

const LONGEST_SYNC_MILLISECONDS = 3000;

/** A run that is ended from outside has the built-in Linux write out its files first. */
export const syncingFeature: RunFeature<SavingOptions> = {
  async beforePause(run) {
    const { config, settings, notify } = run;
    if (!config.disks.some(({ readOnly }, drive) => !readOnly && config.hardware.drives[drive] === 'disk')) return;
    if ((settings.builtInLinux !== undefined && (await sync(run))) || keepsState(run)) return;
    const option = config.file === undefined ? '--save FILE' : '--save-as NAME';
    notify(
      `the plug was pulled, so what the guest had not yet written to its disks is lost; ${option} keeps its whole state`,
    );
  },
};

async function sync({ machine, hurry }: Run<SavingOptions>): Promise<boolean> {
  const patience = new AbortController();
  const giveUp = (): void => patience.abort();
  const timer = setTimeout(giveUp, LONGEST_SYNC_MILLISECONDS);
  hurry.addEventListener('abort', giveUp);
  return !hurry.aborted && syncGuest(machine, patience.signal).finally(() => clearTimeout(timer));
}
