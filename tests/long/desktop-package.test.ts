/** The Linux program that electron-builder makes, away from the checkout, for an ordinary user with an empty home. */
import { chmodSync, chownSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { findElectron, NO_ELECTRON } from '../../build/electron';
import { packageFolder } from '../../guest/tools/folders';
import { TrenteWindow } from '../harness/window';
import { startProgram } from '../support';

const NOBODY = 65534;
const SET_UID = 0o4755;
const isRoot = process.getuid?.() === 0;
const electron = process.platform === 'linux' ? await findElectron() : undefined;
if (!electron) console.warn(`SKIPPED: the Linux package. ${NO_ELECTRON}`);

async function succeed(program, args, env = {}) {
  const running = startProgram(program, args, { cwd: packageFolder(), env });
  const { status, stdout, stderr } = await running.exited;
  expect(status, stdout + stderr).toBe(0);
  return stdout.trim();
}

describe.skipIf(!electron)('the Linux package', () => {
  let folder, home, program, command;

  /** Starts a program with nothing of ours but the display. Root becomes nobody, inside Chromium's sandbox. */
  function asUser(name, target) {
    const dropRoot = `for word; do shift; [ "$word" = --no-sandbox ] || set -- "$@" "$word"; done
      set -- setpriv --reuid=${NOBODY} --regid=${NOBODY} --clear-groups "$@"`;
    const script = `#!/bin/sh\ncd '${home}'\nset -- '${target}' "$@"\n${isRoot ? dropRoot : ''}
      exec env -i PATH=/usr/bin:/bin HOME='${home}' DISPLAY="$DISPLAY" "$@"\n`;
    writeFileSync(join(folder, name), script, { mode: 0o755 });
    return join(folder, name);
  }

  beforeAll(async () => {
    folder = mkdtempSync('/tmp/trente-package-'); // The run's own temporary folder is closed to other users.
    chmodSync(folder, 0o755);
    mkdirSync((home = join(folder, 'home')));
    const version = await succeed(electron, ['-p', 'process.versions.electron'], { ELECTRON_RUN_AS_NODE: '1' });
    const settings = [
      `electronDist=${dirname(electron)}`,
      `electronVersion=${version}`,
      `directories.output=${folder}`,
    ];
    const args = ['run', 'package', '--', '--linux', 'dir', ...settings.map((setting) => `-c.${setting}`)];
    await succeed('npm', args, { NODE_ENV: 'production' });
    const installed = join(folder, process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`);
    if (isRoot) {
      chownSync(home, NOBODY, NOBODY);
      chmodSync(join(installed, 'chrome-sandbox'), SET_UID); // As the deb's installation does.
    }
    program = asUser('window', join(installed, 'trente-desktop'));
    command = asUser('command', join(installed, 'resources', 'bin', 'trente'));
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test('boots to the shell in its window, saves and loads a snapshot, and has the trente command', async () => {
    await succeed(process.execPath, ['--import', 'tsx', 'tests/tools/smoke-test.ts', program, command]);
    expect(existsSync(join(home, '.cache', 'trente', 'linux'))).toBe(false);
  });

  test('opens a serial port from its window', async ({ onTestFinished }) => {
    const path = join(folder, 'port');
    const terminal = startProgram('socat', [`pty,link=${path},rawer,mode=666`, 'stdio']);
    await vi.waitUntil(() => existsSync(path), { timeout: 60_000 });
    const settings = { name: 'Wired', builtInLinux: 'initrd', serial: { bridges: [{ kind: 'device', path }] } };
    const machine = join(home, '.local', 'share', 'trente', 'machines', 'wired');
    await succeed(asUser('mkdir', 'mkdir'), ['-p', machine]);
    writeFileSync(join(machine, 'machine.json'), JSON.stringify(settings));

    const window = await TrenteWindow.open({ executable: program });
    onTestFinished(() => window.close());
    await window.select('Wired');
    await window.page.getByRole('region', { name: 'Overview' }).getByRole('button', { name: 'Start' }).click();
    await terminal.expectPrompt();
    expect(await terminal.output('uname -m')).toBe('m68k');
  });
});
