import { cpSync, existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BOARDS } from '../../host/machine-file/schema';
import { STATE_VERSION } from '../../host/snapshots/compatibility/migrations';
import { fixturePath, releasedFixtures } from '../harness/fixtures';
import { ENGINES } from '../support';
import { createKeeper, hashOf, keep, kept, restore, start, storeOf } from './support/keeper';

const VERSIONS = Array.from({ length: STATE_VERSION }, (_, index) => index + 1);

test('no fixture of a release has changed', () => {
  const released = releasedFixtures();
  expect([...released.keys()]).toContain('state-1/virt.trente-snapshot');
  expect(new Map([...released.keys()].map((name) => [name, hashOf(fixturePath(name))]))).toEqual(released);
});

describe.each(VERSIONS)('state version %i (after a change of state, see compatibility/migrations.ts)', (version) => {
  const fixture = (name) => fixturePath(`state-${version}/${name}`);
  // A board has fixtures from the version in which it came.
  const boards = BOARDS.filter((board) => version === STATE_VERSION || existsSync(fixture(`${board}.trente-snapshot`)));

  test.each(boards.flatMap((board) => ENGINES.map((engine) => ({ board, engine }))))(
    'the file of $board loads and runs on, on the $engine',
    async ({ board, engine }) => {
      const file = fixture(`${board}.trente-snapshot`);
      const before = hashOf(file);
      const guest = await restore(file, { engine });
      expect(Buffer.from(guest.machine.serial.hub(0).history()).toString()).toContain('ready\r\nkept k\r\n');
      expect(await kept(guest)).toBe('k');
      await keep(guest, 'm');
      expect(await kept(guest)).toBe('m');
      await guest.machine.request('reset');
      await guest.expect('ready');
      guest.type('!');
      expect(await guest.machine.ended).toEqual({ reason: 'powered-off' });
      expect(hashOf(file)).toBe(before);
    },
  );

  test('the file of a machine with accurate timing loads, and goes on counting its clocks', async () => {
    const guest = await restore(fixture('accurate-timing.trente-snapshot'), {});
    expect(await kept(guest)).toBe('k');
    expect((await guest.machine.request('statistics')).clocks).toBeGreaterThan(0);
  });

  test("a machine's store loads and runs on", async () => {
    const machine = await createKeeper();
    cpSync(fixture('store'), storeOf(machine), { recursive: true });
    expect(await kept(await start(machine, { kind: 'load', snapshot: 'kept' }))).toBe('k');
  });
});
