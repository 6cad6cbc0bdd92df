import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runMessage } from '../../host/guest/agent-protocol';
import { syncGuest } from '../../host/guest-control';
import { until } from '../harness/serial';
import { compileBareMetal, scratchFolder, SLEEP, startLinux, startMachine } from '../support';

const patiently = () => AbortSignal.timeout(200_000);

test('the built-in Linux syncs while it boots, behind a stalled reader, after a load and at a low speed', async () => {
  const folder = scratchFolder();
  const onDisk = (name) =>
    String(execFileSync('debugfs', ['-c', '-R', `cat /root/${name}`, join(folder, 'root.img')], { stdio: 'pipe' }));
  const guest = await startLinux({ builtInLinux: 'disk', file: join(folder, 'machine.json') });
  const { machine } = guest;
  expect(await syncGuest(machine, patiently())).toBe(true);
  await guest.expectPrompt();

  let given = 0;
  const before = machine.serial.hub(0).counts.fromGuest;
  const reader = machine.serial.hub(0).attach({ write: (bytes) => new Promise(() => (given += bytes.length)) });
  guest.type('echo one >stalled; head -c 300000 /dev/zero\n');
  await until(() => machine.status.phase === 'stalled');
  expect(onDisk('stalled')).toBe('');
  expect(await syncGuest(machine, patiently())).toBe(true);
  expect(onDisk('stalled')).toBe('one\n');
  expect(given).toBe(machine.serial.hub(0).counts.fromGuest - before);
  reader.detach();
  await guest.expectPrompt();

  // The agent is saved in the middle of a command, whose end must not pass for the sync's.
  await machine.tellAgent(runMessage('/', ['sh', '-c', 'touch /run/busy; sleep 2; echo two >/root/loaded']));
  await guest.output('until [ -e /run/busy ]; do sleep 0.1; done');
  await machine.request('saveSnapshot', { name: 'busy' });
  await machine.request('loadSnapshot', { snapshot: 'busy' });
  await machine.request('setSpeed', 1_000_000);
  expect(await syncGuest(machine, patiently())).toBe(true);
  expect(onDisk('loaded')).toBe('two\n');
  await until(() => machine.status.speed === 1_000_000);
});

test('a sync gives up when its signal is aborted, and at once on a machine that is paused or closed', async () => {
  const { machine } = await startMachine({ memory: '4M', kernel: await compileBareMetal(SLEEP) });
  expect(await syncGuest(machine, AbortSignal.timeout(50))).toBe(false);
  expect(await syncGuest(machine, AbortSignal.abort())).toBe(false);
  await machine.request('pause');
  expect(await syncGuest(machine, new AbortController().signal)).toBe(false);
  await machine.request('resume');
  const syncing = syncGuest(machine, new AbortController().signal);
  await machine.close();
  expect(await syncing).toBe(false);
});
