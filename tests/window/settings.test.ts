import { readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect } from 'vitest';
import { builtInLinux } from '../support';
import { eventually, LEAN_LINUX, openWindow, test, type TrenteWindow } from './support';
import { formsOf, scratchFile } from './support/forms';

let window: TrenteWindow;
let linux;
beforeAll(async () => {
  linux = await builtInLinux();
  window = await openWindow({
    machines: { one: { name: 'One', ...LEAN_LINUX }, vme: { name: 'VME', board: 'mvme147' } },
  });
});

const { agree, button, choose, field, finish, stored, tab } = formsOf(() => window);
const dialog = () => window.page.getByRole('dialog');
const combobox = (name: string) => window.page.getByRole('combobox', { name, exact: true });
const warnings = () => dialog().getByRole('alert').allInnerTexts();

describe('no field loses what was typed', () => {
  test('in the settings, with no Enter, whether another section or Save comes next', async () => {
    await window.select('One');
    await window.menu('library.edit');
    await field('Command line').pressSequentially('debug');
    await tab('Hardware');
    await choose('Display', 'Another size');
    await field('Display width').fill('700');
    await combobox('Memory').pressSequentially('48M');
    await tab('Emulation');
    await field('Speed').pressSequentially('50MHz');
    await finish('Save');
    expect(stored('one')).toMatchObject({ append: 'debug', memory: '48M', display: { width: 700 }, speed: '50MHz' });

    await window.menu('library.edit');
    await tab('Hardware');
    await combobox('Memory').pressSequentially('lots');
    await window.page.keyboard.press('Tab');
    await eventually(warnings).toEqual([expect.stringContaining('not "lots"')]);
    await combobox('Memory').pressSequentially('24 MiB');
    await finish('Save');
    expect(stored('one').memory).toBe('24 MiB');
  });

  test('in a bridge’s form, through a change of its kind and back', async () => {
    await window.menu('panel.bridges');
    await button('Add a bridge').click();
    await field('Device').fill('/dev/absent');
    await combobox('Baud rate').pressSequentially('14400');
    await window.page.keyboard.press('Tab');
    await choose('Leads to', 'Raw TCP');
    await field('TCP port').fill('5555');
    await choose('Leads to', 'Telnet');
    expect(await field('TCP port').inputValue()).toBe('5555');
    await choose('Leads to', 'Serial device');
    await button('Add').click();
    await dialog().waitFor({ state: 'detached' });
    expect(stored('one').serial.bridges).toEqual([{ kind: 'device', path: '/dev/absent', baud: 14400 }]);
    await window.menu('panel.bridges');
  });
});

test('the MVME147’s hint is a size that the board takes', async () => {
  await window.select('VME');
  await window.menu('library.edit');
  await tab('Hardware');
  const [, size] = /such as (\w+)/.exec(await dialog().getByText('Choose a size').innerText());
  await combobox('Memory').fill(size);
  await finish('Save');
  expect(stored('vme').memory).toBe(size);
});

describe('a kernel of one’s own', () => {
  test('that is opened while a machine’s settings are being changed waits its turn, and leaves them alone', async () => {
    await window.select('One');
    await window.menu('library.edit');
    await field('Command line').fill('mine');
    await window.answerFileDialogs(linux.kernel);
    await window.menu('library.open');
    await window.page.getByText('Save or cancel these settings').waitFor();
    await button('Save').click();
    await window.page.getByRole('dialog', { name: 'New machine' }).waitFor();
    expect([stored('one').append, stored('one').kernel]).toEqual(['mine', undefined]);
    expect(await field('Kernel').inputValue()).toBe(linux.kernel);
    await finish('Cancel');

    await window.menu('library.edit');
    await window.page.getByRole('dialog', { name: 'Settings of One' }).waitFor();
    await window.menu('library.open');
    await window.page.getByRole('dialog', { name: 'New machine' }).waitFor();
  });

  test('is warned of an initrd that is none', async () => {
    const disk = scratchFile(
      'root.img',
      gunzipSync(readFileSync(join(dirname(linux.kernel), 'root.img.gz'))).subarray(0, 4096),
    );
    for (const [initrd, warning] of [
      [disk, 'This is a disk image'],
      [linux.initrd, undefined],
      [`${disk}.gone`, 'no such file'],
      [scratchFile('notes.txt', 'Buy milk.\n'), 'no initrd that Linux or NetBSD knows'],
    ]) {
      await field('Initial RAM disk').fill(initrd);
      await eventually(warnings).toEqual(warning ? [expect.stringContaining(warning)] : []);
    }
  });

  test('shows its log and its panic, in straight lines', async () => {
    expect(await field('Command line').inputValue()).toBe('console=ttyGF0');
    await tab('Hardware');
    await choose('Display', 'None');
    await finish('Create and Start');
    await eventually(() => window.consoleText()).toMatch(/^\[ *[\d.]+\] Kernel panic - not syncing: /m);
    expect((await window.consoleText()).match(/^ +\[ *[\d.]+\]/gm)).toBeNull();
    await window.menu('power.off');
    await agree('Power Off');
    await window.expectState('Off');
  });

  test('does not follow the user back to the built-in Linux', async () => {
    await window.menu('library.edit');
    for (const [boot, kernel] of [
      ['Built-in Linux, in memory', ''],
      ['My own kernel', linux.kernel],
      ['Built-in Linux, in memory', ''],
    ]) {
      await dialog().getByText(boot).click();
      await eventually(() => field('Kernel').inputValue()).toBe(kernel);
    }
    await finish('Save');
    expect(stored('vmlinux')).toEqual({ version: 1, name: 'vmlinux', builtInLinux: 'initrd', display: false });
  });
});

test('a file dialog opens in the folder where the last one ended', async () => {
  const log = scratchFile('log.txt', '');
  await window.app.evaluate(({ dialog }, filePath) => {
    globalThis.offered = [];
    dialog.showOpenDialog = dialog.showSaveDialog = async (_window, { defaultPath }) => {
      globalThis.offered.push(defaultPath);
      return { canceled: globalThis.offered.length > 1, filePath, filePaths: [] };
    };
  }, log);
  await window.menu('console.saveLog');
  await eventually(() => readFileSync(log, 'utf8')).toContain('Kernel panic');
  await window.menu('library.open');
  await eventually(() => window.app.evaluate(() => globalThis.offered)).toEqual([
    expect.stringContaining(join(dirname(linux.kernel), 'vmlinux 2')),
    dirname(log),
  ]);
});

test('a save that fails names the file and the cause in words, and harms no machine', async () => {
  for (const [path, cause] of [
    [join(window.home, 'gone', 'log.txt'), 'no such file or directory'],
    [window.fileOf('vmlinux'), 'the machine needs that file'],
  ]) {
    await window.answerFileDialogs(path);
    await window.menu('console.saveLog');
    await window.page.getByText(`Cannot save ${path}: ${cause}.`).waitFor();
    await window.page.locator('.el-notification', { hasText: cause }).locator('.el-notification__closeBtn').click();
  }
  expect(stored('vmlinux').name).toBe('vmlinux');

  await window.menu('library.edit');
  await field('Name').fill('Moved');
  const folder = dirname(window.fileOf('vmlinux'));
  renameSync(folder, join(window.home, 'moved'));
  await button('Save').click();
  expect(await dialog().getByRole('alert').innerText()).toMatch(/no such file or directory|no longer in the library/);
  expect(await dialog().innerText()).not.toContain('ENOENT');
  await finish('Cancel');
});

test('every size of a blank disk is in view in the smallest window', async () => {
  await window.app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].setSize(800, 560));
  await eventually(() => window.page.evaluate(() => innerWidth)).toBeLessThanOrEqual(800);
  await window.menu('library.new');
  await tab('Disks');
  for (let disks = 0; disks < 3; disks++) {
    await button('Blank Disk').click();
    const sizes = window.page.getByRole('menu');
    await sizes.getByText('16 GiB').hover();
    const { y, height } = await sizes.boundingBox();
    expect([y >= 0, y + height <= (await window.page.evaluate(() => innerHeight))]).toEqual([true, true]);
    await sizes.getByText('16 GiB').click();
    await sizes.waitFor({ state: 'detached' });
  }
  await finish('Cancel');
});
