import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { configure } from '../../host/machine-config';
import { checkSettings } from '../../host/machine-file/check';
import { machineChoices } from '../../host/machine-file/choices';
import { scratchFolder } from '../support';
import { LocalGuest } from './support/local-guest';

vi.mock('../../core/boards/registry', async (original) => ({
  ...(await original()),
  testbed: await import('../../core/boards/testing'),
}));

test('with one line in the registry, a board is in the schema and the editor’s choices, and its snapshots load', async () => {
  expect(machineChoices()).toMatchObject({
    schema: { properties: { board: { enum: ['virt', 'mvme147', 'testbed'] } } },
    boards: { testbed: { title: 'Test board' } },
  });
  const { settings } = checkSettings({ board: 'testbed', clock: 'counted' });
  const config = configure({ settings: settings!, file: join(scratchFolder(), 'machine.json') });
  const saved = await LocalGuest.start(config);
  saved.core.runSlice();
  const { id } = await saved.machine.request('saveSnapshot', { kind: 'quick' });
  await saved.close();

  const loaded = await LocalGuest.start({ ...config, snapshot: { kind: 'load', snapshot: id } });
  for (const { core } of [saved, loaded]) core.runSlice();
  expect(loaded.core.display!.readPixels()[0]).toBeGreaterThan(0);
  expect(loaded.hash).toBe(saved.hash);
  await loaded.close();
});
