import { spawnSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packageFolder } from '../guest/tools/folders';
import { scratchFolder } from '../host/disks/testing/scratch-folder';

const LAUNCHERS = join(packageFolder(), 'resources', 'launchers');

function launch(launcher: string, limit: string | number) {
  const folder = scratchFolder();
  cpSync(LAUNCHERS, join(folder, 'resources', 'bin'), { recursive: true });
  cpSync(join(LAUNCHERS, 'AppRun'), join(folder, 'AppRun'));
  writeFileSync(join(folder, 'trente-desktop'), '#!/bin/sh\necho started', { mode: 0o755 });
  return spawnSync('sh', ['-c', `ulimit -v ${limit} && exec "$0"`, join(folder, launcher)], { encoding: 'utf8' });
}

describe.runIf(process.platform === 'linux').each(['AppRun', 'resources/bin/trente'])('%s', (launcher) => {
  test.each(['unlimited', 32 << 20])('starts the program under ulimit -v %s', (limit) => {
    expect(launch(launcher, limit)).toMatchObject({ status: 0, stdout: 'started\n', stderr: '' });
  });

  test('names a limit on address space that Electron would not survive, and the cure', () => {
    const stderr = expect.stringMatching(/^trente: .* 8192 MiB.*ulimit -v unlimited.*\n$/);
    expect(launch(launcher, 8 << 20)).toMatchObject({ status: 1, stdout: '', stderr });
  });
});
