import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { stateOf } from '../../host/ownership';
import { Terminal } from '../cli/terminal';
import { commandFile, scratchFolder, startProgram, startTrente, trente } from '../support';
import { lettersAtStart, notebook, treeOf } from './support/command';
import { press } from './support/notebook';

async function endedBySignal(args: string[], letter: string, meanwhile = () => {}) {
  const guest = startTrente(['run', ...args]);
  await press(guest, letter);
  meanwhile();
  guest.child.kill('SIGTERM');
  return guest.exited;
}

describe('the built-in Linux', () => {
  const env = { TRENTE_HOME: scratchFolder() };
  const run = ['run', '--net', 'none', '--display', 'none'];

  test('writes out its files at every kind of ending', async () => {
    const written = [];
    async function write(guest, name: string) {
      await guest.expectPrompt();
      expect(await guest.output('cat kept-* 2>/dev/null | xargs')).toBe(written.toSorted().join(' '));
      await guest.output(`echo ${name} >kept-${name}`);
      written.push(name);
      return guest;
    }

    const signalled = await write(startTrente(run, { env }), 'signal');
    signalled.child.kill('SIGINT');
    expect(await signalled.exited).toMatchObject({ status: 130, stderr: '' });

    const piped = await write(startTrente(run, { env }), 'reader');
    piped.child.stdout.destroy();
    piped.type('yes\n');
    expect(await piped.exited).toMatchObject({ status: 141, stderr: '' });

    const quit = await write(new Terminal(run, env), 'keys');
    quit.type('\x01x');
    await quit.expect('restored, status 0');

    const closed = await write(new Terminal(run, env), 'terminal');
    closed.pty.destroy();
    await expect.poll(() => isRunning(), { timeout: 60_000 }).toBe(false);

    await write(startTrente(run, { env }), 'last');
  });

  test('does so too where only the guest shows what it is', async () => {
    const own = { TRENTE_HOME: scratchFolder() };
    const file = `${own.TRENTE_HOME}/a`;
    await trente([...run, '--gdb', '0', '-S', '--timeout', '0.1', '--save', file], { env: own });
    await trente(['snapshot', 'import', '--new-machine', file, '--name', 'copy'], { env: own });
    const guest = startTrente(['run', 'copy', '--afresh'], { env: own });
    await guest.expectPrompt();
    await guest.output('echo imported >kept');
    guest.child.kill('SIGINT');
    expect((await guest.exited).stderr).not.toContain('plug');
    const again = startTrente(['run', 'copy'], { env: own });
    await again.expectPrompt();
    expect(await again.output('cat kept')).toBe('imported');
  });

  function isRunning() {
    return stateOf(`${env.TRENTE_HOME}/machines/built-in-linux/machine.json`) === 'elsewhere';
  }
});

test('a guest that cannot be asked to sync has its plug pulled, in one line that names the cure', async () => {
  const { file } = await notebook();
  const stderr = expect.stringMatching(/^trente: the plug was pulled.*--save-as NAME.*\n$/);
  expect(await endedBySignal([file], 'a')).toMatchObject({ status: 143, stderr });
  expect(await endedBySignal([(await notebook(null)).file], 'a')).toMatchObject({ status: 143, stderr: '' });
});

test('a save ends with a command that goes on from it', async () => {
  const { file, at } = await notebook();
  const { stderr } = await endedBySignal([file, '--save-as', "it's mine", '--save', at('a b')], 'a');
  const commands = [...stderr.matchAll(/to go on from it: trente (.*)/g)].map(([, words]) => words);
  expect(commands).toHaveLength(2);
  for (const words of commands) {
    const shell = startProgram('sh', ['-c', `"$0" "$1" ${words}`, process.execPath, commandFile()]);
    expect(await press(shell, '?')).toEqual({ ram: 'a', disk: '0' });
    shell.type('!');
    await shell.exited;
  }
});

test('--restore with --save keeps the disks of a guest that powers off', async () => {
  const { file, at } = await notebook();
  await endedBySignal([file, '--save', at('a')], 'a');
  expect((await trente(['run', '--restore', at('a'), '--save', at('b')], { input: 'b!' })).status).toBe(0);
  expect((await trente(['run', '--restore', at('b'), '--save', at('b')], { input: '?c!' })).stdout).toMatch(/^<b b>/);
  expect(await lettersAtStart('--restore', at('b'))).toBe('<c c>');
});

test('--restore with no --save says on a terminal when it drops what the guest wrote', async () => {
  const { file, at } = await notebook();
  await endedBySignal([file, '--save', at('a')], 'a');
  async function lastWordsAfter(keys: string, answer: string) {
    const terminal = new Terminal(['run', '--restore', at('a')], {});
    await terminal.expect('Ctrl-A x quits');
    terminal.type(keys);
    await terminal.expect(answer);
    terminal.type('\x01x');
    return (await terminal.expect(/[^]*restored, status 0/))[0];
  }
  expect(await lastWordsAfter('b', '<b 0>')).not.toContain('not kept');
  expect(await lastWordsAfter('b=', '<b b>')).toMatch(/is not kept.*--save FILE/);
});

test('a machine whose folder has moved during the run is saved elsewhere, and not at its old place', async () => {
  const { file, folder } = await notebook();
  const move = () => renameSync(folder, `${scratchFolder()}/moved`);
  const { status, stderr } = await endedBySignal([file, '--save-as', 'one'], 'a', move);
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining(`${folder} was moved or deleted`) });
  expect(existsSync(folder)).toBe(false);
  expect(await lettersAtStart('--restore', /saved elsewhere.*--restore (.*)/.exec(stderr)[1])).toBe('<a 0>');
});

test('a snapshot with no disk is not replaced by a cold boot', async () => {
  const { file, at } = await notebook(null);
  await endedBySignal([file, '--save', at('a')], 'a');
  const { stderr } = await trente(['run', '--restore', at('a'), '--save', at('a')], { input: '!' });
  expect(stderr).toContain('nothing is saved');
  expect(await lettersAtStart('--restore', at('a'))).toBe('<a ->');
});

test.runIf(existsSync('/dev/full'))('a save is made after standard output has filled its disk', async () => {
  const { file, at } = await notebook();
  const script = 'echo a | "$0" "$1" run "$2" --save "$3" >/dev/full';
  const shell = startProgram('sh', ['-c', script, process.execPath, commandFile(), file, at('saved')]);
  expect(await shell.exited).toMatchObject({ status: 1, stderr: expect.stringContaining('standard output') });
  expect(await lettersAtStart('--restore', at('saved'))).toBe('<a 0>');
});

test('one save that fails does not stop the other', async () => {
  const { file, at } = await notebook();
  const spoil = () => writeFileSync(at('machine.snapshots/chunks'), '');
  const { status, stderr } = await endedBySignal([file, '--save-as', 'one', '--save', at('two')], 'a', spoil);
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('cannot save a snapshot') });
  expect(await lettersAtStart('--restore', at('two'))).toBe('<a 0>');
});

test('a save whose folder has gone is made elsewhere, and the place is named', async () => {
  const { file, at } = await notebook();
  mkdirSync(at('out'));
  const args = [file, '--save-as', 'one', '--save', at('out/two')];
  const { status, stderr } = await endedBySignal(args, 'a', () => rmSync(at('out'), { recursive: true }));
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('cannot save') });
  expect(await treeOf(file)).toEqual(['manual: one']);
  expect(await lettersAtStart('--restore', /saved elsewhere.*--restore (.*)/.exec(stderr)[1])).toBe('<a 0>');
});
