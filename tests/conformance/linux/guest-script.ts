/** Runs a shell script in the built-in Linux, with some more files, and gives what it prints. */
import type { GuestFile } from '../../../host/guest';
import type { MachineSettings } from '../../../host/machine-file';
import { linuxConfig, spawnQemu } from '../../harness/emulators';
import type { GuestConsole } from '../../harness/guest-console';
import { initrdWith, startUpScript } from '../../harness/programs';
import { WorkerGuest } from '../../harness/worker-guest';

const PATIENCE_SECONDS = 3000;

function withScript(script: string, files: readonly GuestFile[]): GuestFile[] {
  return [...files, startUpScript(`echo script[\n(\n${script}\n) < /dev/null 2>&1\necho script]$?`)];
}

async function outputOf(guest: GuestConsole, patienceSeconds: number): Promise<string> {
  guest.patienceSeconds = patienceSeconds;
  try {
    return (await guest.expectMarked('script')).output;
  } finally {
    await guest.close();
  }
}

/** On the counted clock, so that a script which sleeps, or times something, does not depend on the host's load. */
export async function runOnTrente(
  script: string,
  files: readonly GuestFile[],
  settings: MachineSettings,
  patienceSeconds: number = PATIENCE_SECONDS,
): Promise<string> {
  const config = await linuxConfig({ ...settings, clock: 'counted', files: withScript(script, files) });
  return outputOf(await new WorkerGuest().start(config), patienceSeconds);
}

export async function runOnQemu(script: string, files: readonly GuestFile[]): Promise<string> {
  return outputOf(await spawnQemu(await initrdWith(withScript(script, files)), ['-nic', 'none']), PATIENCE_SECONDS);
}
