import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { createNotebook, press } from '../life/support/notebook';
import { scratchFolder, startTrente } from '../support';
import { eventually, openWindow, test, type TrenteWindow } from './support';
import { choose, row } from './support/snapshot-rows';

function isOffered({ app }: TrenteWindow, command: string) {
  return app.evaluate(({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).enabled, command);
}

test('the window yields to the command, keeps Undo over a relaunch, and says what a suspension holds', async () => {
  const home = scratchFolder();
  const file = await createNotebook(join(home, 'machines', 'notes'), 'disk.img');
  const command = startTrente(['run', file, '--save-as', 'First']);
  await press(command, 'a');
  const first = await openWindow({ home, machines: {} });
  await first.expectState('Running elsewhere');
  for (const id of ['power.start', 'power.off', 'library.delete', 'library.duplicate']) {
    expect(await isOffered(first, id), id).toBe(false);
  }
  expect(
    await first.page.getByRole('region', { name: 'Overview' }).getByRole('button', { name: 'Start' }).isDisabled(),
  ).toBe(true);
  command.child.kill('SIGINT');
  await first.expectState('Off');
  expect(existsSync(file)).toBe(true);

  await first.menu('power.start');
  await first.expectState('Running');
  await press(first.console('notes'), 'b');
  await first.menu('panel.snapshots');
  await row(first, 'First').getByRole('button', { name: 'Load' }).click();
  await row(first, 'Before loading First').waitFor();
  await first.quit();

  const window = await openWindow({ home });
  const { page } = window;
  await window.expectState('Running');
  if (!(await row(window, 'First').isVisible())) await window.menu('panel.snapshots');
  await page.getByRole('button', { name: 'Undo the last load' }).click();
  await row(window, 'Before loading an earlier state').waitFor();
  await eventually(() => window.consoleText()).toContain('<b 0>');

  await window.menu('power.suspend');
  await choose(window, 'Suspended', 'Rename');
  await page.getByRole('textbox', { name: 'Note' }).fill('Half way');
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await row(window, 'Suspended').getByText('Half way').waitFor();
  await choose(window, 'Suspended', 'Delete');
  await page.getByText('Its running programs are lost').waitFor();
  await window.expectState('Suspended');
  await page.getByRole('button', { name: 'Discard' }).click();
  await window.expectState('Off');
});
