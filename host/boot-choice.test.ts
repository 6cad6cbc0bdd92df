import { expect, test } from 'vitest';
import { withSomethingToBoot } from './boot-choice';

const disks = [{ path: 'disk.img' }];

test.each([
  { settings: {}, builtInLinux: 'initrd' },
  { settings: { disks }, builtInLinux: 'initrd' },
  { settings: { board: 'mvme147' }, builtInLinux: 'initrd' },
  { settings: { board: 'mvme147', disks }, builtInLinux: undefined },
  { settings: { board: 'mvme147', disks, initrd: 'initrd' }, builtInLinux: 'initrd' },
  { settings: { board: 'mvme147', disks, builtInLinux: 'initrd' }, builtInLinux: 'initrd' },
  { settings: { board: 'mvme147', rom: 'rom' }, builtInLinux: undefined },
  { settings: { kernel: 'vmlinux', initrd: 'initrd' }, builtInLinux: undefined },
] as const)('with $settings, the built-in Linux runs from $builtInLinux', ({ settings, builtInLinux }) => {
  expect(withSomethingToBoot(settings as never).builtInLinux).toBe(builtInLinux);
});
