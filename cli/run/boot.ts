import { Option } from 'commander';
import { BOARD_NAMES } from '../../host/boards';
import { nameWhatBoots, withSomethingToBoot } from '../../host/boot-choice';
import { hasFirmware } from '../../host/machine-config';
import type { DiskSettings, MachineSettings } from '../../host/machine-file';
import { LONGEST_COMMAND_LINE } from '../../host/machine-file/schema';
import { absolutePath, eachParsedBy, given, parsedBy } from '../arguments';
import type { RunFeature } from './feature';

interface Options extends Pick<MachineSettings, 'board' | 'kernel' | 'initrd' | 'append' | 'rom'> {
  readonly disk?: readonly DiskSettings[];
  readonly root?: MachineSettings['builtInLinux'];
}

const READ_ONLY = /,\s*(?:ro|read-?only)(?:=(on|off))?$/i;

/** What the machine boots, and its disks. */
export const bootFeature: RunFeature<Options> = {
  addOptions(command) {
    const root = new Option('--root <place>', 'where the built-in Linux runs from; initrd keeps nothing');
    command
      .option('--kernel <file>', 'an m68k ELF file, plain or gzipped', parsedBy(absolutePath))
      .option('--initrd <file>', "the kernel's initial RAM disk", parsedBy(absolutePath))
      .option('--append <text>', "the kernel's command line; for the built-in Linux, words to add")
      .option('--rom <file>', "a dump of the board's ROM, in place of Trente's firmware", parsedBy(absolutePath))
      .option('--disk <file[,readonly]>', 'a raw image, written in place; may be repeated', eachParsedBy(parseDisk))
      .addOption(root.choices(['disk', 'initrd']));
  },

  bringsMachine({ board, kernel, initrd, rom, disk, root }) {
    if (root) return root === 'initrd';
    return nameWhatBoots({ board, kernel, initrd, rom, disks: disk && [...disk] });
  },

  settings(stored, { kernel, initrd, append, rom, disk, root }) {
    const disks = disk && [...(stored.disks ?? []), ...disk];
    const settings = { ...stored, ...given({ kernel, initrd, append, rom, disks, builtInLinux: root }) };
    const length = Buffer.byteLength(append ?? '');
    if (length > LONGEST_COMMAND_LINE) {
      throw new Error(`--append has ${length} characters, and a kernel command line holds ${LONGEST_COMMAND_LINE}`);
    }
    if (rom && !hasFirmware(settings)) {
      const example = BOARD_NAMES.find((board) => hasFirmware({ board }));
      throw new Error(`--rom needs a board that has one, such as --board ${example}`);
    }
    return initrd ? withSomethingToBoot(settings) : settings;
  },
};

/** Any comma but that of `,readonly` belongs to the file's name. */
function parseDisk(text: string): DiskSettings {
  const match = READ_ONLY.exec(text);
  return { path: absolutePath(text.slice(0, match?.index)), readOnly: match !== null && !/off/i.test(match[1] ?? '') };
}
