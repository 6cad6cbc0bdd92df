import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test } from 'vitest';
import { sortFiles } from './opened-files';

const folder = mkdtempSync(join(tmpdir(), 'trente-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name: string, content: string | Uint8Array): string {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}

test('files are told apart by their content, gzipped or not', async () => {
  const [kernel, initrd, disk] = [file('a', gzipSync('\x7fELF')), file('b', '070701'), file('vmlinux', '')];
  expect(await sortFiles([disk, folder, initrd, kernel])).toEqual({ kernel, initrd, share: folder, disks: [disk] });
});

test('two kernels, or a file that is not there, are refused', async () => {
  await expect(sortFiles([file('c', '\x7fELF'), file('d', '\x7fELF')])).rejects.toThrow('A machine takes one kernel');
  await expect(sortFiles([join(folder, 'gone')])).rejects.toThrow('gone: no such file or directory');
});
