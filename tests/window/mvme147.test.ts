import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { eventually, openWindow, test, type TrenteWindow } from './support';
import { formsOf } from './support/forms';

/** ext2's `s_feature_incompat`, and its bit that a journal needs replaying; and `s_state`, which is 1 when clean. */
const [FEATURES, NEEDS_RECOVERY, STATE] = [1024 + 96, 4, 1024 + 58];

test('a new MVME147 reaches a shell with no step from the user, keeps it over a relaunch, and shuts down cleanly', async () => {
  let window: TrenteWindow = await openWindow({ machines: {} });
  const { choose, finish } = formsOf(() => window);
  await window.menu('library.new');
  await choose('Board', 'Motorola MVME147');
  await finish('Create and Start');
  await eventually(() => window.consoleText()).toMatch(/^\[ *[\d.]+\] /m);
  await window.page.keyboard.type('kept=$(head -1 /proc/hardware); echo $kept; stty size\n');
  await window.page.getByRole('tab', { name: 'Terminal', selected: true }).waitFor();
  const rows = await window.page.locator('.xterm-rows > div').count();
  await eventually(() => window.consoleText()).toMatch(new RegExp(`^Model: Motorola MVME147\n${rows} \\d+$`, 'm'));
  await window.page.getByRole('tab', { name: 'Serial console' }).click();
  await eventually(() => window.consoleText()).toContain('Trente Linux is up');
  await window.quit();

  window = await openWindow({ home: window.home });
  await window.page.keyboard.type('echo "[$kept]"\n');
  await eventually(() => window.consoleText()).toMatch(/^\[Model:\s+Motorola MVME147\]$/m);
  await window.menu('power.shutDown');
  await window.expectState('Off');
  const disk = readFileSync(join(window.fileOf('linux'), '../root.img'));
  expect([disk.readUInt32LE(FEATURES) & NEEDS_RECOVERY, disk.readUInt16LE(STATE)]).toEqual([0, 1]);
});
