import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GuestTerminal, shutDownGuest, syncGuest } from '../../host/guest-control';
import { DEFAULT_NETWORK } from '../../host/network/settings';
import { GuestConsole } from '../harness/guest-console';
import { until } from '../harness/serial';
import { type GuestOptions, scratchFolder, startLinux } from '../support';

const patiently = () => AbortSignal.timeout(200_000);

class TerminalConsole extends GuestConsole {
  readonly terminal = new GuestTerminal();
  private readonly tap = this.terminal.hub.attach({ write: (bytes) => this.receive(bytes) });

  type(keys: string | Uint8Array) {
    void this.tap.send(Buffer.from(keys));
  }

  async close() {
    this.terminal.stop();
  }
}

test('Linux gives a terminal with no port of the host, keeps its session through snapshots, syncs and shuts down', async () => {
  const folder = scratchFolder();
  const disk = join(folder, 'root.img');
  const onDisk = (name) => String(execFileSync('debugfs', ['-c', '-R', `cat /root/${name}`, disk], { stdio: 'pipe' }));
  const options: GuestOptions = {
    board: 'mvme147',
    builtInLinux: 'disk',
    file: join(folder, 'machine.json'),
    network: { ...DEFAULT_NETWORK, mode: 'restricted' },
  };
  const shell = new TerminalConsole();
  const { terminal } = shell;
  let { machine } = await startLinux(options);
  terminal.resize({ columns: 100, rows: 30 });
  terminal.follow(machine);
  shell.type("echo typed''early\n");
  await shell.expect('typedearly');
  expect(await shell.output('stty size')).toBe('30 100');
  expect(await machine.request('forwards')).toEqual([]);
  expect((await shell.output('seq 20000')).split('\n')).toHaveLength(20000);

  shell.type('exit\n');
  await shell.expect('Welcome');
  await shell.output('kept=saved; echo one >synced');
  expect(await syncGuest(machine, patiently())).toBe(true);
  expect(onDisk('synced')).toBe('one\n');

  await machine.request('saveSnapshot', { name: 'here' });
  await shell.output('kept=later');
  await machine.request('loadSnapshot', { snapshot: 'here' });
  await shell.expectPrompt();
  expect(await shell.output('echo $kept')).toBe('saved');

  shell.type("echo be''gun; for n in $(seq 12); do echo tick$n; sleep 0.1; done\n");
  await shell.expect('begun');
  await machine.request('saveSnapshot', { kind: 'suspend' });
  await machine.close();
  expect(terminal.status).toEqual({ state: 'off' });
  ({ machine } = await startLinux({ ...options, config: { snapshot: { kind: 'resume' } } }));
  terminal.follow(machine);
  expect(await shell.output('echo $kept >last; cat last')).toBe('saved');

  await machine.request('pause');
  expect(await shutDownGuest(machine, patiently())).toBe(true);
  expect(await machine.ended).toEqual({ reason: 'powered-off' });
  await machine.close();
  expect(String(execFileSync('dumpe2fs', ['-h', disk], { stdio: 'pipe' }))).not.toContain('needs_recovery');
  expect(onDisk('last')).toBe('saved\n');
});

test('with no network, the terminal and a shutdown say so', async () => {
  const { machine } = await startLinux({ board: 'mvme147', config: { paused: true } });
  const terminal = new GuestTerminal();
  terminal.follow(machine);
  await until(() => terminal.status.state !== 'connecting');
  expect(terminal.status).toEqual({ state: 'unavailable', problem: 'The machine is running with no network' });
  await expect(shutDownGuest(machine, patiently())).rejects.toThrow('no network');
  expect(await syncGuest(machine, patiently())).toBe(false);
});
