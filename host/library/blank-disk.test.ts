import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../disks/testing/scratch-folder';
import { MIB } from '../sizes';
import { createBlankDisk } from './blank-disk';

vi.mock('node:child_process', () => ({ spawnSync: vi.fn() }));

test('on Windows a blank disk is marked sparse while it is empty, and is made even if that fails', async () => {
  const path = join(scratchFolder(), 'blank.img');
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => platform.mockRestore());
  const calls = [];
  vi.mocked(spawnSync).mockImplementation((program, words) => {
    calls.push([program, ...words, statSync(path).size]);
    return { status: 1 };
  });
  await createBlankDisk(path, MIB);
  expect(calls).toEqual([[expect.stringMatching(/fsutil\.exe$/), 'sparse', 'setflag', path, 0]]);
  expect(statSync(path).size).toBe(MIB);
});
