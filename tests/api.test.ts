import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { buildApi } from '../build/api';
import { packageFolder } from '../guest/tools/folders';
import { createMachine, restoreMachine } from '../host/api';
import { compileBareMetal, POWER_OFF, print, scratchFolder, startProgram } from './support';

beforeAll(buildApi);

async function bareMetal(source) {
  const machine = await createMachine({ kernel: await compileBareMetal(source), memory: 4 });
  onTestFinished(machine.stop);
  return machine;
}

test('the example boots, saves and restores, and its process ends by itself', async () => {
  const cwd = scratchFolder();
  const example = startProgram(process.execPath, [join(packageFolder(), 'examples', 'save-and-restore.mjs')], { cwd });
  expect(await example.exited).toEqual({
    status: 0,
    stdout: 'The m68k says 1.4142135623731\npowered-off\n',
    stderr: '',
  });
  expect(existsSync(join(cwd, 'example.trente-snapshot'))).toBe(true);
});

test('a machine waits for run, and its last words can be read after it has ended', async () => {
  const machine = await bareMetal(`${print('hello')}\n${POWER_OFF}`);
  const heard = [];
  machine.onConsole((bytes) => heard.push(...bytes));
  await expect(machine.waitFor('hello', { timeout: 50 })).rejects.toThrow('50 ms passed');
  await machine.run();
  expect(await machine.ended).toEqual({ reason: 'powered-off' });
  expect([await machine.waitFor('hello'), Buffer.from(heard).toString()]).toEqual(['hello', 'hello']);
  await expect(machine.send('x')).rejects.toThrow('The machine is off');
});

test('stop ends a busy guest, and whoever waits for it is told', async () => {
  const machine = await bareMetal('1: bra.s 1b');
  await machine.run();
  const waiting = expect(machine.waitFor('never')).rejects.toThrow('The machine ended (stopped)');
  await machine.stop();
  expect(await machine.ended).toEqual({ reason: 'stopped' });
  await waiting;
});

test.each([
  [{ memroy: '64M' }, '"memroy" is an unknown key'],
  [{ memory: 'lots' }, '"memory" must be a size'],
  [{ kernel: 'no-such-kernel' }, 'no-such-kernel'],
])('%j is refused with the cause', async (options, cause) => {
  await expect(createMachine(options)).rejects.toThrow(cause);
});

test('a missing snapshot is named', async () => {
  await expect(restoreMachine('no-such.trente-snapshot')).rejects.toThrow('no-such.trente-snapshot');
});

test('the declarations stand alone, for import and for require, and catch a wrong option', () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(packageFolder(), join(cwd, 'node_modules', 'trente'), 'junction');
  const source = `import { createMachine, type Machine } from 'trente';
    export const machine: Promise<Machine> = createMachine({ board: 'virt' });
    // @ts-expect-error
    createMachine({ board: 'amiga' });`;
  const files = ['user.mts', 'user.cts'];
  for (const file of files) writeFileSync(join(cwd, file), source);
  const tsc = [createRequire(import.meta.url).resolve('typescript/bin/tsc'), '--strict', '--noEmit', '--lib', 'es2022'];
  expect(execFileSync(process.execPath, [...tsc, '--module', 'node16', ...files], { cwd, encoding: 'utf8' })).toBe('');
});
