import { existsSync, mkdirSync, readFileSync, readlinkSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from './disks/testing/scratch-folder';
import { ensureBuiltInLinux } from './guest';
import { Library } from './library';
import { prepareMachine } from './prepare';

vi.mock('./guest/ensure', () => ({ ensureBuiltInLinux: vi.fn() }));

const ours = (version) => `Linux version ${version} (trente@trente) (gcc)`;

function setUp(stored = { builtInLinux: 'disk' }) {
  const [image, library] = [scratchFolder(), new Library(scratchFolder())];
  const linux = { kernel: join(image, 'vmlinux'), rootTemplate: join(image, 'root.img.gz') };
  writeFileSync(linux.kernel, ours(2));
  writeFileSync(linux.rootTemplate, gzipSync(Buffer.alloc(512, 'r')));
  vi.mocked(ensureBuiltInLinux).mockResolvedValue(linux);
  const at = (name) => join(library.folder, 'm', name);
  mkdirSync(at('.'));
  writeFileSync(at('machine.json'), JSON.stringify(stored));
  const kernelOf = async (options = {}) => {
    const { boot } = await prepareMachine({ file: at('machine.json'), settings: { ...stored, ...options } });
    return readFileSync(boot.kernel, 'utf8');
  };
  return { at, kernelOf, library, elsewhere: join(image, 'elsewhere') };
}

test.each([
  ['is named in the file', { builtInLinux: 'disk', kernel: 'vmlinux' }, {}, true],
  ['gets a root disk by an option', { kernel: 'vmlinux' }, { builtInLinux: 'disk' }, true],
  ['is named by an option', { builtInLinux: 'disk' }, { kernel: 'vmlinux' }, true],
  ['is set aside for one run', { kernel: 'vmlinux' }, { builtInLinux: 'disk', kernel: undefined }, false],
])('a kernel that %s is kept, though it was built as ours is', async (_, stored, options, boots) => {
  const { at, kernelOf } = setUp(stored);
  writeFileSync(at('vmlinux'), ours('mine'));
  for (let run = 0; run < 2; run++) expect(await kernelOf(options)).toBe(boots ? ours('mine') : ours(2));
  expect(readFileSync(at('vmlinux'), 'utf8')).toBe(ours('mine'));
  expect(existsSync(at('root.img'))).toBe(true);
});

test('a kernel that is named by way of a link is kept', async () => {
  const { at, kernelOf } = setUp({ builtInLinux: 'disk', kernel: 'current' });
  writeFileSync(at('vmlinux'), ours('mine'));
  symlinkSync(at('vmlinux'), at('current'));
  expect(await kernelOf()).toBe(ours('mine'));
});

test.each(['a file', 'a link'])('%s that only has the name is kept, and the built-in kernel boots', async (kind) => {
  const { at, kernelOf, elsewhere } = setUp();
  if (kind === 'a link') symlinkSync(elsewhere, at('vmlinux'));
  writeFileSync(at('vmlinux'), kind === 'a link' ? ours('mine') : 'mine');
  for (let run = 0; run < 2; run++) expect(await kernelOf()).toBe(ours(2));
  expect(readFileSync(at('vmlinux'), 'utf8')).toContain('mine');
});

test('a root disk keeps its kernel, and a new one gets the newest', async () => {
  const { at, kernelOf } = setUp();
  await kernelOf();
  writeFileSync(at('vmlinux'), ours(1));
  expect(await kernelOf()).toBe(ours(1));
  rmSync(at('root.img'));
  expect(await kernelOf()).toBe(ours(2));
  expect(readFileSync(at('vmlinux'), 'utf8')).toBe(ours(2));
});

test.each(['root.img', 'vmlinux'])('a link %s whose target is absent is refused, and stays', async (name) => {
  const { at, kernelOf, elsewhere } = setUp();
  await kernelOf();
  rmSync(at(name));
  symlinkSync(elsewhere, at(name));
  await expect(kernelOf()).rejects.toThrow(`${name} is a link to ${elsewhere}, which is not there`);
  expect([readlinkSync(at(name)), existsSync(elsewhere)]).toEqual([elsewhere, false]);
});

test('a duplicate does not share a root disk that lies behind a link', async () => {
  const { at, library, elsewhere } = setUp();
  writeFileSync(elsewhere, 'work');
  symlinkSync(elsewhere, at('root.img'));
  const root = join((await library.duplicate('m')).folder, 'root.img');
  writeFileSync(elsewhere, 'later');
  expect(readFileSync(root, 'utf8')).toBe('work');
});
