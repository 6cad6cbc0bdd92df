import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratchFolder } from '../tests/harness/scratch';
import { adviseOnBoot } from './boot-advice';

const folder = scratchFolder();

function marked(offset: number, ...mark: number[]) {
  const bytes = Buffer.alloc(128 * 1024);
  bytes.set(mark, offset);
  return bytes;
}

const EXT2 = marked(1080, 0x53, 0xef);
/** NetBSD's ufs/ffs/fs.h: FS_UFS1_MAGIC, at the end of a superblock that lies at 8 KiB. */
const FFS = marked(8192 + 1372, 0, 0x01, 0x19, 0x54);
const XZ = marked(0, 0xfd, ...Buffer.from('7zXZ'));
const [OWN, BUILT_IN] = [{ kernel: join(folder, 'kernel') }, { builtInLinux: 'initrd' }];

test.each([
  ['a gzipped cpio archive', gzipSync('070701'), BUILT_IN, undefined],
  ['gzipped text', gzipSync('hello'), OWN, 'no initrd that'],
  ['an empty file', '', OWN, 'no initrd that'],
  ['damaged gzip data', Buffer.from([0x1f, 0x8b, 9, 9, 9, 9, 9, 9, 9, 9]), OWN, 'cannot use'],
  ['xz, for any kernel', XZ, OWN, undefined],
  ['xz, for the built-in kernel', XZ, BUILT_IN, 'only gzip'],
  ['ext2', EXT2, OWN, 'disk image'],
  ['ext2 as the root', gzipSync(EXT2), { ...OWN, append: 'root=/dev/ram0' }, undefined],
  ['FFS, for a kernel that is not Linux', FFS, OWN, undefined],
  ['FFS, for Linux', FFS, BUILT_IN, 'NetBSD file system'],
])('as an initrd, %s', async (name, content, settings, doubt) => {
  const initrd = join(folder, name);
  writeFileSync(initrd, content);
  expect((await adviseOnBoot({ ...settings, initrd })).initrd).toEqual(doubt && expect.stringContaining(doubt));
});
