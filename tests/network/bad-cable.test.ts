import { afterAll, beforeAll, expect, test } from 'vitest';
import { MIB } from '../../host/sizes';
import { overTcp } from '../harness/transfers';
import { GuestOnBadCable } from './bad-cable';

const guest = new GuestOnBadCable(async (name) => {
  if (name === 'files.example') return ['10.0.2.2'];
  throw Object.assign(new Error(name), { code: 'ENOTFOUND' });
});
beforeAll(() => guest.boot('48M'));
afterAll(() => guest.close());

test('Linux gets its TCP data whole, both ways, over a cable that drops, repeats and reorders frames', async () => {
  await overTcp(guest, 2 * MIB);
  for (const { faults } of [guest.inward, guest.outward]) expect(Math.min(...Object.values(faults))).toBeGreaterThan(0);
});

test("its C library finds names through the host's resolver", async () => {
  // It asks only twice, and now and then the bad cable would lose both.
  guest.inward.isMended = guest.outward.isMended = true;
  await guest.output('await-network');
  expect((await guest.run('ping -c1 -W1 files.example')).output).toContain('PING files.example (10.0.2.2)');
  expect((await guest.run('ping -c1 -W1 missing.example')).output).toContain("bad address 'missing.example'");
});
