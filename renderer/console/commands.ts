import { shallowRef, watch, watchEffect } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';
import { useLibrary } from '../library/store';
import { isRunning } from '../library/words';
import { addCommands, type Command } from '../shell/commands';
import { isShown } from '../shell/focus';
import { view } from '../shell/view';
import { GuestTerminal } from './guest-terminal';
import { lineOf } from './lines';
import { serialConsole } from './requests';

const FONT_SIZES = { least: 8, most: 32 };

/** Counts the times that the search was asked for since it was last closed. */
export const searchRequests = shallowRef(0);

function shownTerminal(machine: MachineSummary): GuestTerminal {
  return GuestTerminal.of(machine.id, lineOf(machine));
}

function resizeText(name: string, label: string, shortcut: string, step: number): Command {
  return {
    id: `console.${name}`,
    label,
    menu: 'view',
    group: 30,
    shortcut,
    enabled: () => view.fontSize + step >= FONT_SIZES.least && view.fontSize + step <= FONT_SIZES.most,
    run: () => (view.fontSize += step),
  };
}

/** A guest that starts, or a session that has ended, leaves behind the modes that its programs had set. */
function leaveOldModes(machines: readonly MachineSummary[], earlier: readonly MachineSummary[]): void {
  for (const { id, phase, terminal } of machines) {
    const before = earlier.find((machine) => machine.id === id);
    if (phase === 'starting' && before?.phase !== 'starting') GuestTerminal.of(id).leaveModes();
    const isHungUp = before?.terminal?.state === 'connected' && terminal?.state !== 'connected';
    if (isHungUp) GuestTerminal.of(id, 'terminal').leaveModes();
  }
}

export function addConsoleCommands(): void {
  const library = useLibrary();
  const enabled = (): boolean => isShown('console');
  watchEffect(() => GuestTerminal.keepOnly(library.machines.map(({ id }) => id)));
  watch(() => library.machines, leaveOldModes, { flush: 'sync' });

  addCommands([
    {
      id: 'console.find',
      label: 'Find in Console…',
      menu: 'edit',
      group: 30,
      shortcut: 'Mod+F',
      enabled,
      run: () => searchRequests.value++,
    },
    {
      id: 'console.clear',
      label: 'Clear Console',
      menu: 'edit',
      group: 30,
      enabled,
      run: library.withSelected((machine) => shownTerminal(machine).terminal.clear()),
    },
    {
      id: 'console.saveLog',
      label: 'Save Console Log…',
      menu: 'file',
      group: 30,
      enabled,
      run: library.withSelected(async (machine) =>
        serialConsole.saveLog(machine.id, await shownTerminal(machine).log()),
      ),
    },
    {
      id: 'console.break',
      label: 'Send a Break to the Console',
      menu: 'keyboard',
      group: 25,
      enabled: () => enabled() && library.withSelected(isRunning)(),
      run: library.withSelected(({ id }) => serialConsole.sendBreak(id)),
    },
    resizeText('larger', 'Larger Console Text', 'Mod+=', 1),
    resizeText('smaller', 'Smaller Console Text', 'Mod+-', -1),
  ]);
}
