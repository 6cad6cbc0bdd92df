import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect } from 'vitest';
import { type GuestConsole, scratchFolder } from '../support';
import {
  answerQuestions,
  eventually,
  LEAN_LINUX,
  mod,
  openWindow,
  readClipboard,
  test,
  type TrenteWindow,
  writeClipboard,
} from './support';

let window: TrenteWindow;
let guest: GuestConsole;

beforeAll(async () => {
  window = await openWindow({ machines: { linux: { name: 'Linux', ...LEAN_LINUX }, other: { name: 'Other' } } });
  guest = await window.boot('linux');
  await guest.output("seq -w 1 300 | sed 's/.*/line-&-end/'");
});

const rows = () => window.page.locator('.xterm-rows > div');

async function savedLog(): Promise<string> {
  const file = join(scratchFolder(), 'log.txt');
  await window.answerFileDialogs(file);
  await window.menu('console.saveLog');
  await eventually(() => existsSync(file) && readFileSync(file, 'utf8')).toMatch(/\n$/);
  return readFileSync(file, 'utf8');
}

test('the search finds a line in the scrollback, which can then be copied', async () => {
  await eventually(() => window.consoleText()).toContain('line-300-end');
  expect(await window.consoleText()).not.toContain('line-019');
  await window.page.keyboard.press(mod('F'));
  await window.page.getByRole('textbox', { name: 'Find in the console' }).fill('line-01');
  await window.page.getByText('10 of 10').waitFor();
  await window.page.keyboard.press('Enter');
  await window.page.getByText('9 of 10').waitFor();
  await eventually(() => window.consoleText()).toContain('line-018-end');
  await window.page.keyboard.press('Escape');
  await window.page.keyboard.press(mod('C'));
  await eventually(() => readClipboard(window)).toBe('line-01');
});

test('a paste reaches the guest', async () => {
  await writeClipboard(window, 'echo pasted-$((1 + 2))-é\n');
  await window.page.keyboard.press(mod('V'));
  await eventually(() => window.consoleText()).toContain('pasted-3-é');
  await guest.expectPrompt();
});

test('the guest knows the terminal’s size, as the font and the window change', async () => {
  const height = async () => Number((await guest.output('stty size')).split(' ')[0]);
  for (const change of [() => window.menu('console.larger'), () => window.resize(1024, 700)]) {
    const before = await rows().count();
    await change();
    await eventually(() => rows().count()).toBeLessThan(before);
    await eventually(height).toBe(await rows().count());
  }
});

test('the history outlives another view and a reload', async () => {
  const log = await savedLog();
  expect(log).toContain('\nline-001-end\nline-002-end\n');
  await window.select('Other');
  await window.select('Linux');
  expect(await savedLog()).toBe(log);
  await window.page.reload();
  expect(await savedLog()).toBe(log);

  // The menus are there all the while, and this click comes before the new page has run.
  const file = join(scratchFolder(), 'early.txt');
  await window.answerFileDialogs(file);
  await window.app.evaluate(({ BrowserWindow, Menu }) => {
    const contents = BrowserWindow.getAllWindows()[0].webContents;
    contents.once('did-navigate', () => Menu.getApplicationMenu().getMenuItemById('console.saveLog').click());
    contents.reload();
  });
  await eventually(() => existsSync(file) && readFileSync(file, 'utf8')).toBe(log);
  await guest.expect(/[^]*/);
  expect(await guest.output('echo alive')).toBe('alive');
});

test('the kernel’s lines read straight, while a full-screen program’s line feeds keep their column', async () => {
  await guest.output(String.raw`clear; for n in 1 2 3; do echo "<0>loud $n" > /dev/kmsg; done`);
  await eventually(() => window.consoleText()).toMatch(/^\[.*\] loud 1\n\[.*\] loud 2\n\[.*\] loud 3$/m);
  expect(guest.text).toContain('loud 2\n[');
  await guest.output(String.raw`clear; stty -onlcr; printf '\033[3;5Hup\ndown\r\n'; stty onlcr`);
  await eventually(() => window.consoleText()).toContain('\n    up\n      down\n');
});

test('the guest cannot write the clipboard, and a link opens only if the user agrees', async () => {
  await writeClipboard(window, 'mine');
  await window.app.evaluate(({ shell }) => {
    globalThis.openedLinks = [];
    shell.openExternal = async (link) => void globalThis.openedLinks.push(link);
  });
  const opened = () => window.app.evaluate(() => globalThis.openedLinks);
  const questions = await answerQuestions(window, 0);
  await guest.output(
    String.raw`clear; printf '\033]52;c;dGhlaXJz\a\033]8;;https://example.invalid/a\a<b>%s</b>\033]8;;\a\n' link`,
  );
  const link = rows().getByText('<b>link</b>');
  await link.waitFor();
  expect([await readClipboard(window), await questions(), await opened()]).toEqual(['mine', [], []]);

  async function click() {
    await link.hover({ force: true });
    await window.page.locator('.xterm-cursor-pointer').waitFor();
    await link.click({ force: true });
  }
  await click();
  await eventually(questions).toEqual([expect.stringContaining('https://example.invalid/a')]);
  expect(await opened()).toEqual([]);
  await answerQuestions(window, 1);
  await click();
  await eventually(opened).toEqual(['https://example.invalid/a']);
});

test('sequences with absurd counts do not hang the window', async () => {
  await guest.output(
    String.raw`for end in L M S T I Z b @ P X; do printf "x\033[2000000000$end"; done; echo sur''vived`,
  );
  await eventually(() => window.consoleText()).toContain('survived');
});

test('a guest that prints without end waits for the console, whose scrollback is bounded', async () => {
  await window.app.evaluate(({ BrowserWindow }) => {
    const contents = BrowserWindow.getAllWindows()[0].webContents;
    const send = contents.send.bind(contents);
    globalThis.stalled = new Promise((resolve) => {
      const heldBack = [];
      // As if the page were too busy to show them.
      contents.send = (...message) => {
        if (message[1] === 'consoleOutput') return void heldBack.push(message);
        if (message[2]?.status?.phase !== 'stalled') return send(...message);
        contents.send = send;
        for (const batch of heldBack) send(...batch);
        resolve(heldBack.length);
      };
    });
  });
  const start = guest.text.length;
  guest.type('seq 1000001 1999999\n');
  expect(await window.app.evaluate(() => globalThis.stalled)).toBe(1);
  await guest.expect('1020000\r\n');
  guest.type('\x03');
  await guest.expectPrompt();
  const numbers = guest.text.slice(start).split('\r\n').slice(1, 20_001).map(Number);
  expect(numbers.findIndex((number, index) => number !== 1_000_001 + index)).toBe(-1);
  expect((await savedLog()).split('\n').length).toBeLessThanOrEqual(10_001 + (await rows().count()));
});
