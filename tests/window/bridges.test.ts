import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { openTerminal, SocatPair, TerminalConsole } from '../harness/serial';
import { compileBareMetal, print } from '../support';
import { eventually, LEAN_LINUX, openWindow, test } from './support';

test('a terminal is wired from the panel, unplugged and plugged in again, and its bridge is kept', async () => {
  const pair = await new SocatPair().plug();
  onTestFinished(() => pair.unplug());
  const log = { kind: 'file', path: 'console.log' };
  const window = await openWindow({ machines: { one: { name: 'One', ...LEAN_LINUX, serial: { bridges: [log] } } } });
  const { page } = window;
  const stored = () => JSON.parse(readFileSync(window.fileOf('one'), 'utf8')).serial;
  const guest = await window.boot('one');

  await window.menu('panel.bridges');
  await page.getByRole('button', { name: 'Add a bridge' }).click();
  const dialog = page.getByRole('dialog');
  const device = dialog.getByRole('textbox', { name: 'Device' });
  await device.fill(`${pair.adapter}-absent`);
  await device.press('Enter');
  await dialog.getByRole('alert').getByText('There is no serial port').waitFor();
  expect(stored()).toEqual({ bridges: [log] });
  await device.fill(pair.adapter);
  await dialog.getByRole('combobox', { name: 'Baud rate' }).fill('14400');
  await page.getByRole('option', { name: '14400' }).click();
  await dialog.getByRole('button', { name: 'Add', exact: true }).click();
  const card = page.getByRole('listitem', { name: 'Serial device' });
  await card.getByText('Connected', { exact: true }).waitFor();
  expect(stored()).toEqual({ bridges: [log, { kind: 'device', path: pair.adapter, baud: 14400 }] });

  expect(await new TerminalConsole(pair.terminal).output('kept=$(uname -m); echo $kept')).toBe('m68k');
  expect(await guest.expectMarked('@0')).toMatchObject({ output: 'm68k' });
  await eventually(() => window.consoleText()).toContain('m68k');
  await card.getByText(/^[1-9]\d* bytes to the guest/).waitFor();

  await pair.unplug();
  await card.getByText('Disconnected').waitFor();
  await page.getByRole('button', { name: '1 bridge disconnected' }).waitFor();
  expect(await guest.output('echo still here')).toBe('still here');
  await pair.plug();
  await card.getByText('Connected', { exact: true }).waitFor();

  await page.getByText('console only watches').click();
  await page.getByRole('heading', { name: 'watching only' }).waitFor();
  await page.evaluate(() => trente.request('console.type', ['one', new TextEncoder().encode('kept=spoilt\n')]));
  const terminal = new TerminalConsole(pair.terminal);
  expect(await terminal.output('echo $kept')).toBe('m68k');

  await window.quit();
  expect(readFileSync(join(window.fileOf('one'), '../console.log'), 'latin1')).toContain(guest.text);
  const again = await openWindow({ home: window.home });
  await again.page.getByRole('button', { name: '2 of 2 bridges connected' }).waitFor();
  expect(await terminal.output('echo $kept')).toBe('m68k');

  if (!(await again.page.getByRole('list', { name: 'Bridges' }).isVisible())) await again.menu('panel.bridges');
  await again.page.getByRole('listitem', { name: 'Log file' }).getByRole('button', { name: 'Remove' }).click();
  await again.page.getByRole('button', { name: '1 of 1 bridge connected' }).waitFor();
  expect(stored().bridges).toMatchObject([{ kind: 'device' }]);

  await again.page.getByRole('button', { name: 'Edit this bridge' }).click();
  await again.page.getByRole('dialog').getByText('Serial device').click();
  await again.page.getByRole('option', { name: 'Pseudo-terminal' }).click();
  await again.page.getByRole('textbox', { name: 'Link' }).fill('link');
  await again.page.getByRole('dialog').getByRole('button', { name: 'Save' }).click();
  await again.page.getByText('Waiting for a client').waitFor();
  expect(stored()).toEqual({ bridges: [{ kind: 'pty', link: 'link' }], watchOnly: true });
  const client = new TerminalConsole(join(window.fileOf('one'), '../link'));
  expect(await client.output('echo $kept')).toBe('m68k');
  await client.close();
  await again.page.getByText('The client hung up').waitFor();
});

test('a bridge that holds the guest back says so, and so does the machine', async () => {
  const kernel = await compileBareMetal(`again:\n${print('chatter\n')}\nbra again`);
  const serial = { bridges: [{ kind: 'pty', link: 'link' }] };
  const window = await openWindow({ machines: { one: { kernel, memory: '1M', display: false, serial } } });
  await window.menu('power.start');
  await window.menu('panel.bridges');
  const card = window.page.getByRole('listitem', { name: 'Pseudo-terminal' });
  await card.getByText('Waiting for a client').waitFor();
  const client = openTerminal(join(window.fileOf('one'), '../link')).pause();
  onTestFinished(() => void client.destroy());

  await card.getByText('The guest waits for the far end to read').waitFor();
  await window.expectState('Waiting for a bridge');
  await window.page
    .getByRole('alert')
    .getByText(/Nothing reads its output at .*link/)
    .waitFor();
  client.destroy();
  await window.expectState('Running');
  expect(await window.page.getByRole('alert').filter({ hasText: 'waiting for a bridge' }).count()).toBe(0);
});
