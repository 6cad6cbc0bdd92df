import { expect, test } from 'vitest';
import { startTrente } from '../support';

const BOOTS = Number(process.env.TRENTE_BOOTS ?? 300);
/** More than most hosts have cores for, so that each machine is stalled again and again. */
const AT_ONCE = 8;

async function boot() {
  const guest = startTrente(['run', '--root', 'initrd']);
  try {
    await guest.expectPrompt();
    expect(await guest.output('dmesg | grep -cE "Oops|BUG:|WARNING:"; true')).toBe('0');
  } finally {
    await guest.close();
  }
}

test(`${BOOTS} boots, ${AT_ONCE} at a time, all reach the shell`, async () => {
  const failures: string[] = [];
  let begun = 0;
  let reached = 0;
  async function bootInTurn() {
    while (begun++ < BOOTS)
      await boot().then(
        () => reached++,
        (error: Error) => failures.push(error.message),
      );
  }
  await Promise.all(Array.from({ length: AT_ONCE }, bootInTurn));
  expect({ reached, failures }).toEqual({ reached: BOOTS, failures: [] });
});
