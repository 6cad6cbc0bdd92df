import { beforeAll, expect } from 'vitest';
import { eventually, LEAN_LINUX, mod, openWindow, test, type TrenteWindow } from './support';
import { formsOf } from './support/forms';

let window: TrenteWindow;
beforeAll(async () => {
  window = await openWindow({ machines: { linux: { ...LEAN_LINUX, display: { width: 640, height: 480 } } } });
  await window.boot('linux');
});

const { button, finish } = formsOf(() => window);
const focused = () => window.page.evaluate(() => document.activeElement.getAttribute('aria-label'));

async function expectShell(word: string) {
  await window.page.keyboard.type(` echo ${word}-$((6 * 7))\n`);
  await window.console('linux').expect(`${word}-42\r\n`);
  await window.console('linux').expectPrompt();
}

test('the keyboard goes back to the guest after each kind of button', async () => {
  await button('Pause').click();
  await button('Resume').click();
  await window.expectState('Running');
  await expectShell('resumed');

  for (const name of ['Snapshots', 'Close the panel', 'List of machines', 'Larger text']) {
    await button(name).click();
    expect(await focused(), name).toBe('Terminal input');
  }
  await button('Settings').click();
  await finish('Cancel');
  await eventually(focused).toBe('Terminal input');
  await button('Stop or reset').click();
  await window.page.getByRole('menuitem', { name: 'Reset…' }).click();
  await button('Cancel').click();
  await button('Cancel').waitFor({ state: 'detached' });
  await expectShell('cancelled');
  await button('More').click();
  await window.page.getByRole('menuitem', { name: 'Settings…' }).hover();
  await window.page.keyboard.press('Escape');
  await window.page.getByRole('menu').waitFor({ state: 'detached' });
  await eventually(focused).toBe('Terminal input');

  await window.page.keyboard.press(mod('D'));
  await button('Send keys').click();
  await window.page.getByRole('menuitem', { name: 'Switch to Console 1' }).click();
  await window.page.getByRole('menu').waitFor({ state: 'detached' });
  await eventually(focused).toMatch(/^Display/);
});

test('Alt alone leaves the keyboard with the console', async () => {
  await window.page.keyboard.press(mod('K'));
  // The menu bar hears only of keys that come by way of the main process.
  await window.app.evaluate(({ BrowserWindow }) => {
    const contents = BrowserWindow.getAllWindows()[0].webContents;
    contents.sendInputEvent({ type: 'keyDown', keyCode: 'Alt', modifiers: ['alt'] });
    contents.sendInputEvent({ type: 'keyUp', keyCode: 'Alt' });
  });
  await expectShell('alt');
  expect(
    await window.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].webContents.isFocused()),
  ).toBe(true);
});

test('the thumbnail of a machine whose screen is all but black shows its console', async () => {
  await window.menu('snapshots.quickSave');
  await window.menu('panel.snapshots');
  await eventually(() => window.page.getByRole('img', { name: 'Its console' }).textContent()).toContain('alt-42');
  await window.menu('panel.snapshots');
});

test('keys typed at a machine that is resuming wait for it, after a click and after a relaunch', async () => {
  await window.menu('power.suspend');
  await window.expectState('Suspended');
  await window.page.getByRole('region', { name: 'Overview' }).getByRole('button', { name: 'Resume' }).click();
  await window.page.keyboard.type('echo Early-$((6 * 7))\n');
  await window.console('linux').expect('\nEarly-42\r\n');
  await window.quit();

  window = await openWindow({ home: window.home });
  await window.page.keyboard.type('echo "Whole Line-$((6 * 7))"x');
  await window.page.keyboard.press('Backspace');
  await window.page.keyboard.press('Enter');
  await window.console('linux').expect('\nWhole Line-42\r\n');
});
