import { writeFileSync, rmSync } from 'node:fs';
import { beforeAll, expect } from 'vitest';
import { snapshotFolderOf } from '../../host/snapshots';
import { compileBareMetal } from '../support';
import { answerQuestions, eventually, LEAN_LINUX, openWindow, test, type TrenteWindow } from './support';

/** The exception that this takes has no stack to write its frame to. */
const DOUBLE_BUS_FAULT = 'move.l #0xf0000000, %sp\nillegal';

let window: TrenteWindow;
beforeAll(async () => {
  const faulty = { name: 'Faulty', kernel: await compileBareMetal(DOUBLE_BUS_FAULT) };
  window = await openWindow({ machines: { a: { name: 'A', ...LEAN_LINUX }, b: { name: 'B', ...LEAN_LINUX }, faulty } });
  await window.app.evaluate(() => {
    globalThis.workers = [];
    process.on('worker', (worker) => globalThis.workers.push(worker));
  });
});

const alert = (text: RegExp) => window.page.getByRole('alert').filter({ hasText: text });

test('two machines run at once, each in a worker of its own', async () => {
  const a = await window.boot('a');
  await window.select('B');
  const b = await window.boot('b');
  await Promise.all([a.output('me=first'), b.output('me=second')]);
  expect(await Promise.all([a.output('echo $me'), b.output('echo $me')])).toEqual(['first', 'second']);
  expect(await window.page.getByRole('option').filter({ hasText: 'Running' }).count()).toBe(2);
  expect(await window.app.evaluate(() => globalThis.workers.length)).toBe(2);
  expect(await window.consoleText()).not.toContain('first');
});

test('a machine that waits for room on the host’s disk names the file, and cannot be resumed meanwhile', async () => {
  await window.menu('power.pause');
  await window.expectState('Paused');
  // What the worker says then, as tests/disks/full-host.test.ts shows.
  const report = (waitingForRoom?: string) =>
    window.app.evaluate((_, waitingForRoom) => {
      const payload = { phase: 'paused', mips: 0, instructions: 0, activity: {}, waitingForRoom };
      globalThis.workers[1].emit('message', { kind: 'event', name: 'status', payload });
    }, waitingForRoom);
  const resume = window.page.getByRole('button', { name: 'Resume' });
  await report('/disks/work.img');
  await alert(/no room for \/disks\/work\.img/).waitFor();
  await window.expectState('Paused: disk full');
  expect(await resume.isDisabled()).toBe(true);
  await report();
  await resume.click();
  await window.expectState('Running');
});

test('a killed worker leaves the window and the other machine alive, with the reason and a restart button', async () => {
  await window.app.evaluate(() => globalThis.workers[1].terminate());
  await alert(/The emulator crashed: its worker ended/).waitFor();
  expect(await window.console('a').output('echo $me')).toBe('first');
  await window.page.getByRole('button', { name: 'Restart' }).click();
  await window.console('b').expect('Welcome');
  await window.console('b').expectPrompt();
  expect(await window.console('b').output('echo "[$me]"')).toBe('[]');
  expect(await window.page.getByRole('alert').count()).toBe(0);
});

test('a double bus fault is reported with its addresses', async () => {
  await window.select('Faulty');
  await window.menu('power.start');
  await alert(/halted.*double bus fault.*\$?effff/i).waitFor();
  await window.page.getByRole('button', { name: 'Power Off', exact: true }).click();
  await window.expectState('Off');
});

test('the window stays open, and asks, if a machine cannot be suspended', async () => {
  const folder = snapshotFolderOf(window.fileOf('a'));
  rmSync(folder, { recursive: true, force: true });
  writeFileSync(folder, 'A file is in the way.');
  const questions = await answerQuestions(window, 0);
  await window.menu('quit');
  await eventually(questions).toEqual([expect.stringMatching(/^Not every machine could be suspended.* A: /)]);
  expect(await window.console('a').output('echo $me')).toBe('first');
});

test('a page that crashes is loaded again, and its machines run on', async () => {
  await window.select('A');
  await eventually(() => window.page.evaluate(() => trente.request('application.describe', []))).toMatchObject({
    result: { view: { selected: 'a' } },
  });
  // Playwright has no use of a page that has once crashed.
  await window.app.evaluate(({ BrowserWindow }) => {
    const contents = BrowserWindow.getAllWindows()[0].webContents;
    contents.forcefullyCrashRenderer();
    return new Promise((resolve) => contents.once('did-finish-load', () => resolve(undefined)));
  });
  const text = () =>
    window.app.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.executeJavaScript('document.querySelector("main")?.innerText'),
    );
  await eventually(text).toMatch(/first[^]*Running/);
});
