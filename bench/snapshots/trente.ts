import { join } from 'node:path';
import type { MachineSettings } from '../../host/machine-file';
import { listSnapshots, snapshotFolderOf } from '../../host/snapshots';
import { linuxConfig } from '../../tests/harness/emulators';
import { scratchFolder } from '../../tests/harness/scratch';
import { WorkerGuest } from '../../tests/harness/worker-guest';
import type { Contender } from './contender';

export interface TrenteContender extends Contender {
  storedBytes(): Promise<number>;
}

export async function startTrente(settings: MachineSettings = {}): Promise<TrenteContender> {
  const file = join(scratchFolder(), 'machine.json');
  const config = await linuxConfig({ builtInLinux: 'disk', display: { width: 1024, height: 768 }, file, ...settings });
  const guest = await new WorkerGuest().start(config);
  await guest.expectPrompt();
  return {
    guest,
    save: async (name) => (await guest.machine.request('saveSnapshot', { name })).pauseMilliseconds,
    load: async (snapshot) => void (await guest.machine.request('loadSnapshot', { snapshot })),
    storedBytes: async () => (await listSnapshots(snapshotFolderOf(file))).bytes,
  };
}
