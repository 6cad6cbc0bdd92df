import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect } from 'vitest';
import { keep, keeperWith, kept } from '../snapshots/support/keeper';
import { scratchFolder } from '../support';
import { eventually, openWindow, test, type TrenteWindow } from './support';

const LOGS = ['a', 'b', 'c'].map((name) => ({ kind: 'file', path: `${name}.log` }));

let window: TrenteWindow;
beforeAll(async () => {
  const home = scratchFolder();
  cpSync((await keeperWith('a', { name: 'Keeper' })).folder, join(home, 'machines', 'keeper'), { recursive: true });
  window = await openWindow({ home, machines: { wired: { name: 'Wired', serial: { bridges: LOGS } } } });
});

const button = (name: string) => window.page.getByRole('button', { name, exact: true });
const stored = () => JSON.parse(readFileSync(window.fileOf('wired'), 'utf8'));

/** The second click comes once the first has had its effect, wherever the pointer then is. */
async function doubleClick(target, effect: () => Promise<unknown>) {
  await target.click();
  await effect();
  await window.page.mouse.down({ clickCount: 2 });
  await window.page.mouse.up({ clickCount: 2 });
}

test('a double click on Remove deletes one bridge, though the next slides under the pointer', async () => {
  await window.select('Wired');
  await window.menu('panel.bridges');
  const remove = button('Remove this bridge');
  await doubleClick(remove.first(), () => eventually(() => remove.count()).toBe(2));
  // Edits take turns, so this one follows any second removal.
  await window.page.getByText('console only watches').click();
  await eventually(() => stored().serial).toEqual({ bridges: LOGS.slice(1), watchOnly: true });
});

test('a double click on a menu item leaves its question open, and a command given twice runs once', async () => {
  await button('More').click();
  await doubleClick(window.page.getByRole('menuitem', { name: 'Delete…' }), () => button('Move to Trash').waitFor());
  await button('Cancel').click();
  await button('Cancel').waitFor({ state: 'detached' });
  await window.app.evaluate(({ Menu }) => {
    for (const id of ['library.duplicate', 'library.duplicate']) Menu.getApplicationMenu().getMenuItemById(id).click();
  });
  await window.page.getByRole('heading', { level: 1, name: 'Wired copy' }).waitFor();
  await window.select('Wired');
  await window.page.getByText('Copying the machine').first().waitFor({ state: 'detached' });
  expect(await window.page.getByRole('option').count()).toBe(3);
});

test('a double click on Load can be undone, while each click on a step of the text size counts', async () => {
  await window.select('Keeper');
  await window.menu('power.start');
  await window.expectState('Running');
  const guest = window.console('keeper');
  await keep(guest, 'z');
  await window.menu('panel.snapshots');
  const load = window.page.getByRole('listitem', { name: 'a', exact: true }).getByRole('button', { name: 'Load' });
  await doubleClick(load, () => window.page.getByRole('listitem', { name: 'Before loading a' }).waitFor());
  await button('Undo the last load').click();
  await eventually(() => kept(guest)).toBe('z');

  await button('Larger text').dblclick();
  await eventually(() => window.page.locator('.xterm-rows').evaluate((rows) => getComputedStyle(rows).fontSize)).toBe(
    '15px',
  );
});
