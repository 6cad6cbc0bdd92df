import { expect, test } from 'vitest';
import { initrdWith } from '../support';
import { KERNELS } from './programs';
import { Terminal } from './terminal';

test('keys reach the guest at once and raw, and Ctrl-A x quits', async () => {
  const terminal = new Terminal(['run', '--kernel', KERNELS.echo]);
  await terminal.expect('ready');
  terminal.type('a\x03\x1a\x13\x01\x01z');
  await terminal.expect('a\x03\x1a\x13\x01z');
  terminal.type('\x01x');
  await terminal.expect('restored, status 0');
});

test.each([
  ['a double bus fault', ['--kernel', KERNELS.doubleFault], 1],
  ['a failure to start', ['--kernel', '/absent'], 1],
  ['a timeout', ['--kernel', KERNELS.spins, '--timeout', '0.1'], 124],
])('the terminal is restored after %s', async (_, args, status) => {
  await new Terminal(['run', ...args]).expect(`restored, status ${status}`);
});

test('quitting leaves the screen that a guest program had switched to', async () => {
  const terminal = new Terminal(['run', '--kernel', KERNELS.fullScreen]);
  await terminal.expect('ready');
  terminal.type('\x01x');
  await terminal.expect('\x1b[?1049l\x1b[?25h');
});

test("Linux knows the terminal's size as it changes, and Ctrl-C stops its program", async () => {
  const terminal = new Terminal(['run', '--initrd', await initrdWith([]), '--display', 'none']);
  const awaitSize = (size: string) => terminal.run(`until [ "$(stty size)" = "${size}" ]; do usleep 20000; done`);
  await terminal.expectPrompt();
  expect(await awaitSize('37 101')).toMatchObject({ status: 0 });
  terminal.pty.resize(132, 50);
  expect(await awaitSize('50 132')).toMatchObject({ status: 0 });

  terminal.type("sh -c 'echo asleep$?; exec sleep 1000'\n");
  await terminal.expect('asleep0');
  terminal.type('\x03');
  await terminal.expectPrompt();
  terminal.type('poweroff\n');
  await terminal.expect('restored, status 0');
});
