import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { fakeTools } from '../guest/tools/testing/fake-tools';
import { scratchFolder } from '../host/disks/testing/scratch-folder';
import { electronFlags, sandboxHelperOf } from './electron';

const isRoot = process.getuid?.() === 0;

afterEach(() => vi.restoreAllMocks());

describe.runIf(process.platform === 'linux')('Chromium’s sandbox, for an ordinary user', () => {
  function flagsWhere(unshare: string, helperMode: number) {
    const electron = join(scratchFolder(), 'electron');
    writeFileSync(sandboxHelperOf(electron), '');
    chmodSync(sandboxHelperOf(electron), helperMode);
    vi.spyOn(process, 'getuid').mockReturnValue(1000);
    fakeTools({ unshare });
    return electronFlags(electron);
  }

  test('stays on where user namespaces are allowed', () => {
    expect(flagsWhere('exit 0', 0o755)).toEqual([]);
  });

  test('is turned off where they are forbidden, as on Ubuntu 24.04', () => {
    expect(flagsWhere('exit 1', 0o755)).toEqual(['--no-sandbox']);
  });

  test('stays on there only if its set-uid helper belongs to root', () => {
    expect(flagsWhere('exit 1', 0o4755)).toEqual(isRoot ? [] : ['--no-sandbox']);
  });
});
