import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { beforeAll, expect } from 'vitest';
import { electronFlags } from '../../build/electron';
import { packageFolder } from '../../guest/tools/folders';
import { scratchFolder, trente } from '../support';
import { electron, eventually, mod, openWindow, test, type TrenteWindow } from './support';

const ID = 'built-in-linux';

let window: TrenteWindow;
beforeAll(async () => {
  window = await openWindow();
  await window.console(ID).expectPrompt();
});

const button = (name: string) => window.page.getByRole('button', { name, exact: true });

test('the first launch boots the built-in Linux with no questions, ready for typing', async () => {
  await window.page.keyboard.type('cat /proc/cpuinfo\n');
  await eventually(() => window.consoleText()).toMatch(/CPU:\s+68030\nMMU:\s+68030\nFPU:\s+68881\n/);
  await window.console(ID).expectPrompt();
  expect(await window.page.getByRole('dialog').count()).toBe(0);
  expect(await window.page.title()).toBe('Built-in Linux – Trente');
  expect(await window.page.getByRole('application').locator('canvas').getAttribute('width')).toBe('1024');
});

test('the status bar shows the speed, and lights its lamps', async () => {
  const status = window.page.getByRole('group', { name: 'Status bar' });
  window
    .console(ID)
    .type('until [ -e /tmp/stop ]; do date | tee now; sync; done & read -r key; touch /tmp/stop; wait\n');
  for (const lamp of ['Disk', 'Serial']) await status.locator('.lit', { hasText: lamp }).waitFor();
  await status.getByText(/^[\d.]*[1-9][\d.]* MIPS$/).waitFor();
  await window.page.keyboard.press('Enter');
  await window.console(ID).expectPrompt();
  await status.locator('.lit', { hasText: 'Serial' }).waitFor({ state: 'detached' });
});

test('`trente` lists the same library, and is refused the disk that is in use', async () => {
  const env = { TRENTE_HOME: window.home };
  expect((await trente(['list'], { env })).stdout).toContain('Built-in Linux');
  expect(await trente(['run'], { env })).toMatchObject({ status: 1, stderr: expect.stringContaining('in use') });
});

test('a second instance gives way to the first', async () => {
  const second = spawn(electron, [packageFolder(), ...electronFlags(), '--disable-gpu'], { env: window.env });
  const said = second.stderr.toArray();
  expect(await once(second, 'exit')).toEqual([0, null]);
  expect((await said).join('')).toContain('Trente is open already');
});

test('a data folder that cannot be written is named, and not taken for another instance', async () => {
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, 'A file is in the way.');
  const env = { ...window.env, TRENTE_HOME: join(file, 'home') };
  const second = spawn(electron, [packageFolder(), ...electronFlags(), '--disable-gpu'], { env });
  let said;
  for await (const line of createInterface(second.stderr)) if ((said = /^Trente .*/.exec(line)?.[0])) break;
  // Its dialog waits for the user.
  second.kill('SIGKILL');
  expect(said).toBe(`Trente cannot write to its data folder, ${env.TRENTE_HOME}: not a directory.`);
});

test('a paused machine takes what was typed once it resumes', async () => {
  await window.page.keyboard.press(mod('P'));
  await window.expectState('Paused');
  await window.page.keyboard.type('echo $((6 * 7))\n');
  await button('Resume').click();
  await window.console(ID).expect('42\r\n');
  await window.console(ID).expectPrompt();
});

test('a reset asks first', async () => {
  const guest = window.console(ID);
  await guest.output('mark=set; sync');
  await window.menu('power.reset');
  await button('Cancel').click();
  expect(await guest.output('echo $mark')).toBe('set');
  await button('Cancel').waitFor({ state: 'detached' });
  await window.menu('power.reset');
  await button('Reset').click();
  await guest.expect('Welcome');
  await guest.expectPrompt();
  expect(await guest.output('echo $mark')).toBe('');
});

test('closing the window suspends the machine, and the next launch goes on as it was', async () => {
  await window.console(ID).output('unsaved=precious; echo before-quitting');
  await window.menu('theme.dark');
  await window.menu('layout.beside');
  await window.resize(1200, 760);
  await window.page.locator('html.dark').waitFor();
  await window.quit();

  const again = await openWindow({ home: window.home });
  await again.expectState('Running');
  await eventually(() => again.consoleText()).toContain('before-quitting');
  await again.page.keyboard.type('echo "[$unsaved]"\n');
  await again.console(ID).expect('[precious]');
  expect(await again.page.evaluate(() => [innerWidth, innerHeight, document.documentElement.className])).toEqual([
    1200,
    760,
    'dark',
  ]);
  await again.page.getByRole('button', { name: 'Console Beside the Display', pressed: true }).waitFor();

  await again.menu('power.shutDown');
  await again.expectState('Off');
});
