import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { stateOf } from '../../host/ownership';
import { startTrente, trente } from '../support';
import { lettersAtStart, notebook, suspendedNotebook, treeOf } from './support/command';
import { press } from './support/notebook';

test('a run that fails to start leaves a suspension as it was', async () => {
  const { file, at } = await suspendedNotebook();
  const server = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  for (const options of [
    ['--gdb', String(server.address()['port'])],
    ['--kernel', at('absent')],
    ['--trace', 'bus'],
  ]) {
    expect((await trente(['run', file, ...options])).status, options[0]).toBeGreaterThan(0);
    expect(await treeOf(file), options[0]).toEqual(['suspend: Suspended']);
  }
  expect(await lettersAtStart(file)).toBe('<s 0>');
  expect(await treeOf(file), 'it goes once the guest has powered off').toEqual([]);
});

test('a run that resumed suspends again when it is ended from outside, and says so', async () => {
  const { file } = await suspendedNotebook();
  const said = `the machine is suspended again; to go on: trente run ${file}\n`;
  const first = startTrente(['run', file]);
  await press(first, 't');
  first.child.kill('SIGTERM');
  expect(await first.exited).toMatchObject({ status: 143, stderr: expect.stringContaining(said) });
  const second = await trente(['run', file, '--timeout', '0.01']);
  expect(second).toMatchObject({ status: 124, stderr: expect.stringContaining(said) });
  expect(await treeOf(file)).toEqual(['suspend: Suspended']);
  expect(await lettersAtStart(file)).toBe('<t 0>');
});

test('a run that is killed leaves the suspension that it resumed, and no sign that it runs', async () => {
  const { file } = await suspendedNotebook(null);
  const guest = startTrente(['run', file]);
  await press(guest, 't');
  expect(stateOf(file)).toBe('elsewhere');
  await guest.close();
  expect(stateOf(file)).toBe('suspended');
  expect(await lettersAtStart(file)).toBe('<s ->');
});

test('of two runs of a machine with no disk, only one may store, and a refusal comes at the start', async () => {
  const { file, at } = await notebook(null);
  const log = ['--serial', 'stdio', '--serial', `file:${at('log')}`];
  const owner = startTrente(['run', file, '--save-as', 'one', ...log]);
  await press(owner, 'a');
  const refused = { status: 1, stdout: '', stderr: expect.stringMatching(/^trente: .*(running|in use).*\n$/) };
  expect(await trente(['run', file, '--save-as', 'two', ...log], { input: '?' })).toEqual(refused);
  expect(await lettersAtStart(file)).toBe('<- ->');
  owner.child.kill('SIGINT');
  await owner.exited;
  expect(await treeOf(file)).toEqual(['manual: one']);
  expect(readFileSync(at('log'), 'latin1')).toBe('<a ->\r\n');
});

test('deleting a suspension says what has gone', async () => {
  const { file } = await suspendedNotebook();
  const { status, stderr } = await trente(['snapshot', 'delete', file, 'Suspended']);
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining('next start boots afresh') });
  expect(stateOf(file)).toBe('off');
});
