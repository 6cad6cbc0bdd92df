import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LOOPBACK } from '../../host/machine-file/bridge-schema';
import { compileEcho, FarEnd, openTerminal, SocatPair, TerminalConsole, until } from '../harness/serial';
import { compileBareMetal, POWER_OFF, print, scratchFolder, startTrente, trente } from '../support';

const [echo, hello] = await Promise.all([compileEcho(), compileBareMetal(`${print('hello\n')}\n${POWER_OFF}`)]);

function run(kernel: string, ...serial: string[]) {
  return ['run', '--kernel', kernel, '--memory', '4M', ...serial.flatMap((where) => ['--serial', where])];
}

async function plugIn() {
  const pair = await new SocatPair().plug();
  onTestFinished(() => pair.unplug());
  return pair;
}

test('a terminal on an adapter runs commands, is unplugged, and goes on', async () => {
  const pair = await plugIn();
  const first = new TerminalConsole(pair.terminal);
  const command = startTrente([
    'run',
    '--root',
    'initrd',
    '--display',
    'none',
    '--serial',
    `${pair.adapter},baud=19200`,
  ]);
  await first.expectPrompt();
  expect(await first.output('kept=$(uname -m); echo $kept')).toBe('m68k');
  expect(String(execFileSync('stty', ['-F', pair.adapter, 'speed']))).toBe('19200\n');
  await pair.unplug();
  await until(() => command.stderr.includes('was unplugged'));
  await pair.plug();
  await until(() => command.stderr.includes('is now on'));
  const second = new TerminalConsole(pair.terminal);
  expect(await second.output('echo $kept')).toBe('m68k');
  second.type('poweroff -f\n');
  expect(await command.exited).toMatchObject({ status: 0, stdout: '' });
});

test("the baud rate that the MVME147's chip is set to reaches the adapter", async () => {
  const [pair, kernel] = await Promise.all([
    plugIn(),
    compileBareMetal(new URL('../mvme147/programs/serial.c', import.meta.url)),
  ]);
  const far = new FarEnd(openTerminal(pair.terminal));
  const command = startTrente([...run(kernel, `${pair.adapter},guest=2`), '--board', 'mvme147']);
  await command.expect('0');
  expect(String(await far.read(1))).toBe('2');
  far.write('echo');
  expect(String(await far.read(4))).toBe('echo');
  expect(String(execFileSync('stty', ['-F', pair.adapter, 'speed']))).toBe('38400\n');
});

test('stdio, a log and a pseudo-terminal share the console, and a signal tidies up', async () => {
  const cwd = scratchFolder();
  const command = startTrente(run(echo, 'mon:stdio', 'file:log', 'pty:link'), { cwd });
  await until(() => command.stderr.includes(`pseudo-terminal ${join(cwd, 'link')} (/dev/`));
  const far = new FarEnd(openTerminal(join(cwd, 'link')));
  far.write('one ');
  await command.expect('one ');
  command.type('two');
  expect(String(await far.read(7))).toBe('one two');
  command.child.kill('SIGTERM');
  expect((await command.exited).status).toBe(143);
  expect([readFileSync(join(cwd, 'log'), 'utf8'), existsSync(join(cwd, 'link'))]).toEqual(['one two', false]);
});

test("QEMU's server waits for its client, which gets every byte", async () => {
  const command = startTrente(run(hello, 'tcp::0,server'));
  await until(() => command.stderr.includes('when a client connects'));
  const far = new FarEnd(connect(Number(/127\.0\.0\.1:(\d+)/.exec(command.stderr)[1]), LOOPBACK));
  expect(String(await far.read(6))).toBe('hello\n');
  expect(await command.exited).toMatchObject({ status: 0, stdout: '' });
});

test("a machine file's bridges open beside stdio, and a missing adapter does not stop the start", async () => {
  const file = join(scratchFolder(), 'machine.json');
  const bridges = [
    { kind: 'file', path: 'log', append: true },
    { kind: 'device', path: 'absent' },
  ];
  writeFileSync(file, JSON.stringify({ kernel: hello, memory: '4M', serial: { bridges } }));
  writeFileSync(join(file, '../log'), 'earlier\n');
  expect(await trente(['run', file])).toEqual({
    status: 0,
    stdout: 'hello\n',
    stderr: expect.stringContaining('keep trying'),
  });
  expect(await trente(['run', file, '--serial', 'none'])).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(readFileSync(join(file, '../log'), 'utf8')).toBe('earlier\nhello\n');
});

test('a bridge that cannot be opened ends the run in one line, and leaves the old log whole', async () => {
  const cwd = scratchFolder();
  const server = createServer().listen(0, LOOPBACK);
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  writeFileSync(join(cwd, 'log'), 'earlier');
  for (const [where, status, message] of [
    [`tcp:${server.address().port}`, 1, 'already in use'],
    ['./absent', 1, 'There is no serial port'],
    ['./absent,baud=7', 2, 'the baud rate'],
  ]) {
    const stderr = expect.stringMatching(new RegExp(`^trente: .*${message}.*\n$`));
    expect(await trente(run(hello, 'file:log', where), { cwd })).toEqual({ status, stdout: '', stderr });
  }
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toBe('earlier');
});

test('trente ports lists what there is', async () => {
  const { status, stdout } = await trente(['ports', '--json']);
  expect([status, JSON.parse(stdout)]).toEqual([0, expect.any(Array)]);
});
