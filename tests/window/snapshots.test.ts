import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { keeperWith, kept, lettersOn } from '../snapshots/support/keeper';
import { scratchFolder } from '../support';
import { eventually, openWindow, test, type TrenteWindow } from './support';
import { choose, row } from './support/snapshot-rows';

const LINUX = { name: 'One', builtInLinux: 'disk', display: { width: 640, height: 480 }, network: { mode: 'none' } };

/** Fills the lower half of the screen with a grey. */
function paint(level: number) {
  return `lua -e 'f = io.open("/dev/fb0", "w"); n = 640 * 240 * 4; f:seek("set", n); f:write(string.char(${level}):rep(n))'`;
}

function colourOnScreen({ page }: TrenteWindow) {
  return page
    .locator('canvas')
    .first()
    .evaluate((canvas: HTMLCanvasElement) => {
      const copy = new OffscreenCanvas(1, 1).getContext('2d');
      copy.drawImage(canvas, 320, 400, 1, 1, 0, 0, 1, 1);
      return copy.getImageData(0, 0, 1, 1).data[0];
    });
}

test('a load brings back the old screen and console, and can be undone; quitting suspends', async () => {
  const window = await openWindow({ machines: { one: LINUX } });
  const { page } = window;
  const guest = await window.boot('one');
  await guest.output(`X=68030; echo old$X; ${paint(64)}`);
  await window.menu('panel.snapshots');
  await page.getByText('No snapshots yet').waitFor();
  await page.getByRole('button', { name: 'Take snapshot' }).click();
  await page.getByRole('textbox', { name: 'Name' }).fill('<b>Old');
  await page.getByRole('textbox', { name: 'Note' }).fill('A grey screen');
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await eventually(() => row(window, '<b>Old').textContent()).toMatch(/A grey screen.*\d{4}.*MiB/);
  await eventually(() =>
    row(window, '<b>Old')
      .getByRole('img')
      .evaluate((image) => image['naturalWidth']),
  ).toBe(256);

  await guest.output(`X=0; clear; echo new$X; ${paint(192)}`);
  await eventually(() => colourOnScreen(window)).toBe(192);
  await eventually(() => window.consoleText()).not.toContain('old68030');
  await page.keyboard.press('Control+Shift+F5');
  await row(window, 'Quick save').waitFor();

  async function expectOld() {
    await eventually(() => colourOnScreen(window)).toBe(64);
    await eventually(() => window.consoleText()).toContain('old68030');
    expect(await window.consoleText()).not.toContain('new0');
  }
  await row(window, '<b>Old').getByRole('button', { name: 'Load' }).click();
  await expectOld();
  await page.keyboard.press('Control+Shift+F9');
  await eventually(() => colourOnScreen(window)).toBe(192);
  await row(window, 'Before loading Quick save').waitFor();
  await page.getByRole('button', { name: 'Undo the last load' }).click();
  await expectOld();

  await window.quit();

  const again = await openWindow({ home: window.home });
  await again.expectState('Running');
  await eventually(() => again.consoleText()).toContain('old68030');
  await eventually(() => colourOnScreen(again)).toBe(64);
  again.console('one').type('echo still$X\n');
  await eventually(() => again.consoleText()).toContain('still68030');
});

test('the manager renames, exports, deletes and imports, and asks before it loads over a changed disk', async () => {
  const home = scratchFolder();
  const folder = join(home, 'machines', 'keeper');
  cpSync((await keeperWith('ab')).folder, folder, { recursive: true });
  const window = await openWindow({ home, machines: {} });
  const { page } = window;
  await window.menu('panel.snapshots');
  await eventually(() => row(window, 'a').getByRole('img', { name: 'Its console' }).textContent()).toContain('kept a');

  await choose(window, 'a', 'Rename');
  await page.getByRole('textbox', { name: 'Name' }).fill('b');
  await page.keyboard.press('Enter');
  await page.getByRole('alert').getByText('another snapshot is named "b"').waitFor();
  await page.getByRole('textbox', { name: 'Name' }).fill('First');
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor({ state: 'hidden' });

  const file = join(scratchFolder(), 'first.trente-snapshot');
  await window.answerFileDialogs(file);
  await choose(window, 'First', 'Export…');
  await eventually(() => existsSync(file)).toBe(true);

  writeFileSync(join(folder, 'disk.img'), 'x', { flag: 'r+' });
  await row(window, 'First').getByRole('button', { name: 'Load' }).click();
  await page.getByText('was changed outside this machine').waitFor();
  expect(lettersOn(join(folder, 'disk.img'))).toBe('xb');
  await page.getByRole('button', { name: 'Keep It and Load' }).click();
  await window.expectState('Running');
  expect(await kept(window.console('keeper'))).toBe('a');

  await choose(window, 'First', 'Delete');
  await page.getByRole('button', { name: 'Delete', exact: true }).click();
  await row(window, 'First').waitFor({ state: 'detached' });
  await window.menu('snapshots.import');
  await row(window, 'First').waitFor();

  await window.menu('snapshots.importMachine');
  await page.getByRole('heading', { level: 1, name: 'First' }).waitFor();
  await window.expectState('Suspended');
  writeFileSync(file, 'PK\x03\x04');
  await window.menu('snapshots.import');
  await page.getByText(/Cannot import .*truncated/).waitFor();
});
