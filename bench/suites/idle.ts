import { setTimeout as delay } from 'node:timers/promises';
import { ENGINES } from '../../host/machine-file/schema';
import { prepareMachine } from '../../host/prepare';
import { WorkerGuest } from '../../tests/harness/worker-guest';
import { checkTarget } from '../report';
import type { Suite } from '../suite';

const SECONDS = { usual: 20, quick: 2 };
/** For the last of the start-up scripts, and for V8's own compiler threads. */
const SETTLING_SECONDS = 3;

export const idleSuite: Suite = {
  name: 'idle',
  description: "the host's processor time that the built-in Linux takes at its prompt, with display and network",

  async run({ quick }) {
    for (const engine of ENGINES) {
      const config = await prepareMachine({ settings: { builtInLinux: 'initrd', engine } });
      const guest = await new WorkerGuest().start(config);
      try {
        await guest.expectPrompt();
        await delay(SETTLING_SECONDS * 1000);
        checkTarget(engine, await percentOfCore(quick ? SECONDS.quick : SECONDS.usual), { under: 3 }, '% of a core');
      } finally {
        await guest.close();
      }
    }
  },
};

/** Of all this process's threads. */
async function percentOfCore(seconds: number): Promise<number> {
  const before = process.cpuUsage();
  await delay(seconds * 1000);
  const { user, system } = process.cpuUsage(before);
  return (100 * (user + system)) / (seconds * 1e6);
}
