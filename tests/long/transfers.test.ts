import { expect, onTestFinished, test } from 'vitest';
import { MIB } from '../../host/sizes';
import { overTcp, throughFolder } from '../harness/transfers';
import { GuestOnBadCable } from '../network/bad-cable';
import { bootLinux, scratchFolder } from '../support';

const SIZE = 50 * MIB;

test('50 MiB goes each way through the folder and over TCP with equal checksums', async () => {
  const path = scratchFolder();
  const network = { mode: 'restricted' as const, allowHostLoopback: true, forwards: [] };
  const guest = await bootLinux({ memory: '256M', share: { path, readOnly: false }, network });
  guest.patienceSeconds = 1200;
  await expect(throughFolder(guest, path, SIZE)).resolves.toBeDefined();
  await expect(overTcp(guest, SIZE)).resolves.toBeDefined();
});

test('and over TCP with frames dropped, repeated and reordered', async () => {
  const guest = new GuestOnBadCable();
  onTestFinished(() => guest.close());
  guest.patienceSeconds = 1200;
  await guest.boot('256M');
  await overTcp(guest, SIZE);
  for (const { faults } of [guest.inward, guest.outward])
    expect(Math.min(...Object.values(faults))).toBeGreaterThan(100);
});
