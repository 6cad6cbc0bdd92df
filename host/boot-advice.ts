import { isLinux } from '../core/boot/bootinfo';
import { readElf } from '../core/boot/elf';
import { reasonOf } from './errors';
import { builtInCommandLine } from './guest';
import { DEFAULTS, type MachineSettings } from './machine-file/schema';
import { MIB } from './sizes';
import { formatOf, readHead } from './file-formats';

/** What the settings form can say of the files that a machine boots from. None of it stands in the way of saving. */
export interface BootAdvice {
  readonly kernel?: string;
  readonly initrd?: string;
  /** For a Linux of the user's own: the words with which it shows its log and finds its root. */
  readonly commandLine?: string;
}

/** A kernel's segments come before its debugging information, and the first of them says whether it is Linux. */
const KERNEL_HEAD_BYTES = 64 * MIB;
const LINUX_TAKES = 'Linux takes a cpio archive, plain or compressed';

/** The paths in `settings` are absolute. */
export async function adviseOnBoot(settings: MachineSettings): Promise<BootAdvice> {
  const { board = DEFAULTS.board, builtInLinux, kernel, initrd, disks = [] } = settings;
  const system = kernel === undefined ? { isLinux: builtInLinux !== undefined } : await identify(kernel);
  const root = initrd === undefined && disks.length > 0 ? 'disk' : 'initrd';
  const needsWords = system.isLinux && builtInLinux === undefined;
  return {
    kernel: system.doubt,
    initrd: initrd && (await doubtInitrd(initrd, settings, system.isLinux).catch(unreadable)),
    commandLine: needsWords ? builtInCommandLine({ board, root }).replace(' quiet', '') : undefined,
  };
}

async function identify(kernel: string): Promise<{ isLinux: boolean; doubt?: string }> {
  try {
    return { isLinux: isLinux(readElf(await readHead(kernel, KERNEL_HEAD_BYTES))) };
  } catch (error) {
    return { isLinux: false, doubt: unreadable(error) };
  }
}

async function doubtInitrd(
  initrd: string,
  { kernel, append = '' }: MachineSettings,
  forLinux: boolean,
): Promise<string | undefined> {
  const format = await formatOf(initrd);
  switch (format) {
    case 'cpio':
      return undefined;
    case 'compressed':
      return kernel === undefined ? 'The built-in kernel unpacks only gzip, and this is packed otherwise.' : undefined;
    case 'ffs':
      return forLinux ? `This is a NetBSD file system. ${LINUX_TAKES}.` : undefined;
    case 'linux file system':
      if (kernel !== undefined && /\broot=\/dev\/ram/.test(append)) return undefined;
      return `This is a disk image: attach it under Disks. ${LINUX_TAKES}, and a disk image only with a RAM disk driver and root=/dev/ram0.`;
    case 'elf':
      return `This is a kernel or a program, not an initrd. ${LINUX_TAKES}.`;
    case undefined:
      return `This is no initrd that Linux or NetBSD knows, so the guest will probably find no root. ${LINUX_TAKES}; NetBSD takes an FFS image.`;
  }
}

function unreadable(error: unknown): string {
  return `Trente cannot use this file: ${reasonOf(error).replace(/^[A-Z](?=[a-z])/, (first) => first.toLowerCase())}`;
}
