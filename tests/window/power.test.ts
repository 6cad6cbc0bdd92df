import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished } from 'vitest';
import { compileBareMetal, scratchFolder, SLEEP } from '../support';
import { eventually, LEAN_LINUX, openWindow, test, type TrenteWindow } from './support';
import { formsOf } from './support/forms';

let window: TrenteWindow;
beforeAll(async () => {
  const one = { name: 'One', ...LEAN_LINUX, network: { mode: 'restricted' } };
  const deaf = { name: 'Deaf', ...LEAN_LINUX, kernel: await compileBareMetal(SLEEP) };
  window = await openWindow({ machines: { one, deaf }, view: { selected: 'one' } });
  await window.boot('one');
});

const { agree, button, choose, field, finish, tab } = formsOf(() => window);
const pending = () => window.page.getByRole('status').filter({ hasText: 'wait for a restart' });
const edit = (changes) => window.page.evaluate((changes) => trente.request('library.edit', ['one', changes]), changes);
const mebibytes = async () => Number(await window.console('one').output("free -m | awk '/^Mem/ { print $2 }'"));

async function listen() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { server, port: server.address().port };
}

describe('saved settings', () => {
  test('a forwarded port opens and closes at once, and one that is taken is named', async () => {
    const { server, port } = await listen();
    const forward = (guestPort) => edit({ network: { mode: 'restricted', forwards: [{ hostPort: port, guestPort }] } });
    await forward(81);
    await window.page
      .getByRole('alert')
      .filter({ hasText: String(port) })
      .waitFor();
    await window.page.locator('.el-notification__closeBtn').click();
    await once(server.close(), 'close');

    await window.console('one').output('nc -ll -p 80 -e echo hello & sleep 0');
    await forward(80);
    const answer = () =>
      connect(port, '127.0.0.1')
        .toArray()
        .then(String, ({ code }) => code);
    await eventually(answer).toBe('hello\n');
    expect(await pending().count()).toBe(0);
    await edit({ network: { mode: 'restricted' } });
    await eventually(answer).toBe('ECONNREFUSED');
  });

  test('the others are shown as pending, through a reset and a relaunch', async () => {
    await window.menu('library.edit');
    await field('Command line').fill('fresh=yes');
    await tab('Hardware');
    await choose('Memory', '64 MiB');
    await finish('Save');
    await pending().getByText('Command line and Memory (32 MiB → 64 MiB).').waitFor();
    await window.menu('power.reset');
    await window.page.getByText('It keeps its old settings').waitFor();
    await agree('Reset');
    await window.console('one').expect('Welcome');
    await window.console('one').expectPrompt();
    await window.console('one').output(String.raw`echo on-the-usual-screen; printf '\033[?1049h'`);
    await window.menu('power.suspend');
    await window.expectState('Suspended');
    await window.quit();
  });
});

describe('after a relaunch', () => {
  beforeAll(async () => {
    window = await openWindow({ home: window.home });
  });

  test('a suspended machine shows the memory that it will resume with, and a button applies the new', async () => {
    await window.page.getByRole('button', { name: 'Hardware 68030 + 68881, 32 MiB' }).waitFor();
    await pending().getByText('Command line and Memory (32 MiB → 64 MiB).').waitFor();
    await button('Restart to Apply…').click();
    await agree('Restart');
    await window.console('one').expect(/Power down[^]*Welcome/);
    await window.console('one').expectPrompt();
    await eventually(() => window.consoleText()).toMatch(/^on-the-usual-screen$/m);
    expect(await mebibytes()).toBeGreaterThan(32);
    expect(await window.console('one').output('cat /proc/cmdline')).toContain('fresh=yes');
    expect(await pending().count()).toBe(0);
  });

  test('a machine made from the built-in Linux’s snapshot can be shut down', async () => {
    await window.menu('snapshots.quickSave');
    await window.menu('panel.snapshots');
    await window.answerFileDialogs(join(scratchFolder(), 'copy.trente-snapshot'));
    await window.page.getByRole('listitem', { name: 'Quick save' }).getByRole('button', { name: 'More' }).click();
    await window.page.getByRole('menuitem', { name: 'Export…' }).click();
    await window.page.getByText('Exported to').waitFor();
    await window.menu('snapshots.importMachine');
    await window.page.getByRole('heading', { level: 1, name: 'Quick save' }).waitFor();
    await window.menu('power.start');
    await window.menu('power.shutDown');
    await window.expectState('Off');
  });

  test('Shut Down says so when the guest does not answer, and offers the plug', async () => {
    await window.select('Deaf');
    await window.menu('power.start');
    await window.menu('power.shutDown');
    await window.expectState('Shutting down');
    const banner = window.page.getByRole('alert').filter({ hasText: 'The guest has not shut down' });
    await banner.waitFor();
    await banner.getByRole('button', { name: 'Power Off…' }).click();
    await agree('Power Off');
    await window.expectState('Off');
    expect(await banner.count()).toBe(0);
  });
});
