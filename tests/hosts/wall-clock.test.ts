import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { startTrente } from '../support';

/** In seconds. On a busy host, either reading may find guest time as far behind as it ever falls. */
const LONGEST_LAG = 1.1;

test.skipIf(process.platform === 'win32')('a busy guest’s clock makes up for a stall of the host', async () => {
  const guest = startTrente(['run', '--root', 'initrd', '--display', 'none']);
  await guest.expectPrompt();
  /** The guest reads its clock at some moment between the two readings of ours. */
  async function readClocks() {
    const before = performance.now() / 1000;
    const uptime = Number.parseFloat(await guest.output('sleep 0.1; cat /proc/uptime'));
    return { before, uptime, after: performance.now() / 1000 };
  }
  const first = await readClocks();
  await guest.output('yes >/dev/null & true');
  guest.child.kill('SIGSTOP');
  await sleep(3000);
  guest.child.kill('SIGCONT');
  await guest.output('kill $!; wait');
  const last = await readClocks();
  expect(last.uptime - first.uptime).toBeGreaterThan(last.before - first.after - LONGEST_LAG);
  expect(last.uptime - first.uptime).toBeLessThan(last.after - first.before + LONGEST_LAG);
});
