import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect } from 'vitest';
import { compileBareMetal, POWER_OFF, print } from '../support';
import { eventually, mod, openWindow, test, type TrenteWindow } from './support';
import { formsOf, scratchFile } from './support/forms';

const ODD_NAME = `CON/../<b>"Zoë's"</b> 🙂`;
const HAND_WRITTEN =
  '{\r\n  // Mine\r\n  "name": "By hand",\r\n  "memory": "32M",\r\n  "builtInLinux": "initrd",\r\n}\r\n';
const BROKEN = '{\n  "name": "Mended",\n  "memory": "lots",\n  "colour": "red"\n}\n';

let window: TrenteWindow;
beforeAll(async () => {
  const machines = { hand: Buffer.from(`\ufeff${HAND_WRITTEN}`, 'utf16le'), broken: Buffer.from(BROKEN) };
  window = await openWindow({ machines });
});

const { button, choose, field, finish, stored, tab } = formsOf(() => window);
const names = () => window.page.getByRole('listbox', { name: 'Machines' }).locator('.name').allTextContents();

async function drop(...files: string[]): Promise<void> {
  const session = await window.page.context().newCDPSession(window.page);
  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 600,
      y: 300,
      data: { items: [], files, dragOperationsMask: 1 },
    });
  }
}

describe('a machine from its creation to its deletion', () => {
  const id = 'con-b-zoe-s-b';

  test('is created, under a name that is only text', async () => {
    await window.page.keyboard.press(mod('N'));
    await field('Name').fill(ODD_NAME);
    await window.page.getByText('Built-in Linux, in memory').last().click();
    await tab('Hardware');
    await choose('Memory', '32 MiB');
    await choose('Display', 'None');
    await finish('Create');
    expect(await names()).toContain(ODD_NAME);
    expect(await window.page.getByRole('heading', { level: 1 }).textContent()).toBe(ODD_NAME);
    expect(stored(id)).toEqual({ version: 1, name: ODD_NAME, builtInLinux: 'initrd', memory: '32M', display: false });
  });

  test('is edited: a blank disk, an ISO and another FPU', async () => {
    const iso = scratchFile('tools.iso', Buffer.alloc(4096, 'ISO '));
    await button('Settings').click();
    await tab('Hardware');
    await choose('Floating point', 'Motorola 68882');
    await tab('Disks');
    await window.answerFileDialogs(iso);
    await button('Attach an ISO…').click();
    await button('Blank Disk').click();
    await window.page.getByRole('menuitem', { name: '64 MiB' }).click();
    await finish('Save');
    expect(stored(id)).toMatchObject({ fpu: '68882', disks: [{ path: iso }, { path: 'disk-1.img' }] });
    expect(statSync(join(dirname(window.fileOf(id)), 'disk-1.img')).size).toBe(64 << 20);
  });

  test('runs as it was set, and powers off', async () => {
    await window.page.getByRole('region', { name: 'Overview' }).getByRole('button', { name: 'Start' }).click();
    const guest = window.console(id);
    await guest.expectPrompt();
    const report = 'cd /sys/block; echo $(cat vda/ro vdb/ro vdb/size) $(head -c 3 /dev/vda)';
    expect(await guest.output(report)).toBe('1 0 131072 ISO');
    expect(await guest.output('grep FPU /proc/cpuinfo')).toMatch(/68882/);
    await button('Stop or reset').click();
    await window.page.getByRole('menuitem', { name: 'Power Off…' }).click();
    await button('Power Off').click();
    await window.expectState('Off');
  });

  test('is duplicated, and goes to the trash', async () => {
    await window.menu('library.duplicate');
    await window.page.getByRole('heading', { level: 1, name: `${ODD_NAME} copy` }).waitFor();
    expect(readdirSync(dirname(window.fileOf(`${id}-copy`)))).toContain('disk-1.img');
    await window.select(ODD_NAME);
    await window.page.keyboard.press('Delete');
    await button('Move to Trash').click();
    await eventually(names).not.toContain(ODD_NAME);
    expect(existsSync(window.fileOf(id))).toBe(false);
    if (process.platform === 'linux') expect(readdirSync(join(window.home, 'Trash/files', id))).toContain('disk-1.img');
  });
});

describe('machine files', () => {
  test('one in UTF-16 with CRLF, a comment and a trailing comma loads, and keeps its comment when edited', async () => {
    await window.select('By hand');
    await window.menu('library.edit');
    await tab('Network');
    await button('Add a port').click();
    await field('Port here').fill('8080');
    await window.page.getByText('Port 1: “Guest’s port” is missing.').waitFor();
    await field('Guest’s port').fill('80');
    await finish('Save');
    const text = readFileSync(window.fileOf('hand'), 'utf8');
    expect(text).toContain('// Mine');
    expect(text.replace(/\s/g, '')).toContain('"forwards":[{"protocol":"tcp","hostPort":8080,"guestPort":80}]');
  });

  test('a broken one shows each problem with its line, is left alone, and loads once it is mended', async () => {
    await window.select('broken');
    expect(await window.page.getByRole('main').getByRole('listitem').allInnerTexts()).toEqual([
      'Line 3: "memory" must be a size such as "64M", not "lots"',
      'Line 4: "colour" is an unknown key',
    ]);
    for (const name of ['Start', 'Settings']) expect(await button(name).isDisabled()).toBe(true);
    expect(readFileSync(window.fileOf('broken'), 'utf8')).toBe(BROKEN);
    writeFileSync(window.fileOf('broken'), '{ "name": "Mended", "kernel": "gone.elf" }');
    await window.page.getByRole('heading', { level: 1, name: 'Mended' }).waitFor();
  });

  test('a start that fails names the cause, and leads to the settings', async () => {
    await window.menu('power.start');
    await window.page
      .getByRole('alert')
      .filter({ hasText: /could not start.*gone\.elf/ })
      .waitFor();
    await button('Settings…').click();
    expect(await field('Kernel').inputValue()).toBe('gone.elf');
    await finish('Cancel');
  });

  test('the editor holds a machine to its board’s limits', async () => {
    await window.menu('library.new');
    await tab('Hardware');
    await choose('Memory', '256 MiB');
    await choose('Display', '800 × 600');
    await tab('System');
    await field('Name').fill('VME');
    await choose('Board', 'Motorola MVME147');
    await window.page.getByRole('dialog').getByText('From a disk').click();
    await button('Create').click();
    await window.page.getByText('The mvme147 board takes from 1 MiB to 32 MiB of memory.').waitFor();
    await choose('Memory', '8 MiB');
    await finish('Create');
    expect(stored('vme')).toEqual({ version: 1, name: 'VME', board: 'mvme147', memory: '8M' });
  });
});

describe('dropped files', () => {
  test('a kernel makes a machine, whose output stays in view once it has powered off', async () => {
    await drop(await compileBareMetal(`${print('Hello, 68030')}\n${POWER_OFF}`));
    await finish('Create and Start');
    await eventually(() => window.consoleText()).toContain('Hello, 68030');
    await window.expectState('Off');
    expect(await window.consoleText()).toContain('Hello, 68030');
  });

  test('a disk is attached to the machine in view', async () => {
    const disk = scratchFile('data.img', Buffer.alloc(4096));
    await drop(disk);
    await window.page.getByRole('group', { name: 'data.img' }).getByText('Read-only').click();
    await finish('Save');
    expect(stored('program').disks).toEqual([{ path: disk, readOnly: true }]);
  });

  test('a machine file from elsewhere becomes a machine, and a wrong one is refused by its line', async () => {
    const file = scratchFile('mine.json', '{ "kernel": "vmlinux" }');
    await drop(file);
    await finish('Create');
    expect(stored('mine')).toMatchObject({ kernel: join(dirname(file), 'vmlinux') });
    await drop(scratchFile('wrong.json', '{\n"cpu": "z80" }'));
    await window.page
      .getByRole('alert')
      .filter({ hasText: /wrong\.json, line 2: "cpu" must be/ })
      .waitFor();
  });
});
