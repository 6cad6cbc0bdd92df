import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openDisk, removeUnusedCopies } from './open-disk';
import { scratchFolder } from './testing/scratch-folder';

const single = (letter, options = {}) => gzipSync(Buffer.alloc(4096, letter), options);

/** As a run does: it gives the first letter of the disk, and may write another there. */
async function use(path, letter = undefined) {
  const notices = [];
  const disk = await openDisk({ path }, (notice) => notices.push(notice));
  await removeUnusedCopies([{ path }], [disk]);
  const first = Buffer.alloc(1);
  disk.read(0, first);
  if (letter) disk.write(0, Buffer.from(letter));
  disk.close();
  return { found: first.toString(), copy: disk.path, notices: notices.join('\n') };
}

describe.each([
  ['one member', single],
  ['an empty last member, as bgzip writes', (letter) => Buffer.concat([single(letter), gzipSync('')])],
  ['a last member that never changes', (letter) => Buffer.concat([single(letter), single('z')])],
  ['zeros after its end', (letter) => Buffer.concat([single(letter), Buffer.alloc(512)])],
])('a gzipped image with %s', (_, pack) => {
  function image() {
    const folder = scratchFolder();
    const path = join(folder, 'd.img.gz');
    writeFileSync(path, pack('a'));
    return { folder, path };
  }

  test('gets a new copy when it is replaced, and only an old one that was written stays', async () => {
    const { path } = image();
    const first = await use(path, 'w');
    writeFileSync(path, pack('b'));
    const second = await use(path);
    expect(second).toMatchObject({ found: 'b', notices: expect.stringContaining(`stays in ${first.copy}`) });
    writeFileSync(path, pack('c'));
    expect((await use(path, 'x')).found).toBe('c');
    expect(existsSync(second.copy)).toBe(false);
    expect((await use(path)).found).toBe('x');
    expect(readFileSync(first.copy, 'latin1')[0]).toBe('w');
  });

  test('keeps its copy when its folder is copied', async () => {
    const { folder, path } = image();
    await use(path, 'w');
    const other = scratchFolder();
    cpSync(folder, other, { recursive: true });
    expect((await use(join(other, 'd.img.gz'))).found).toBe('w');
  });

  test.each([false, true])(
    'knows a copy that has no ledger, as the first release made (replaced: %s)',
    async (replaced) => {
      const { folder, path } = image();
      await use(path, 'w');
      rmSync(join(folder, '.d.img.gz.copies'));
      // A file's times move in steps.
      await sleep(20);
      if (replaced) writeFileSync(path, pack('b'));
      expect((await use(path)).found).toBe(replaced ? 'b' : 'w');
    },
  );
});

test('the same content, packed again, keeps its copy', async () => {
  const path = join(scratchFolder(), 'd.img.gz');
  writeFileSync(path, single('a'));
  await use(path, 'w');
  writeFileSync(path, single('a', { level: 0 }));
  expect((await use(path)).found).toBe('w');
});
