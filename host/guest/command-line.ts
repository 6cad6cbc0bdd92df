import { BOARD_DESCRIPTIONS, type BoardName } from '../../core/boards';

/** The kernel command line with which the built-in Linux runs from its first disk, or from its initrd alone. */
export function builtInCommandLine({ board, root }: { board: BoardName; root: 'disk' | 'initrd' }): string {
  const words = BOARD_DESCRIPTIONS[board].linux;
  return root === 'disk' ? `${words.console} ${words.disk}` : words.console;
}
