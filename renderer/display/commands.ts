import type { ViewPreferences } from '../../electron/window/preferences';
import { useLibrary } from '../library/store';
import { isRunning } from '../library/words';
import { addCommands, type Command } from '../shell/commands';
import { application } from '../shell/requests';
import { choiceCommands, view } from '../shell/view';
import { display } from './requests';
import { chord, keystrokesFor, type Keymap, LAYOUTS } from './typing';

const SCALINGS: Readonly<Record<ViewPreferences['scaling'], string>> = {
  fit: 'Fit to Window',
  whole: 'Scale by Whole Numbers',
  actual: 'Actual Pixels (1:1)',
};

const VIRTUAL_CONSOLES = [1, 2, 3, 4, 5, 6];

/** The keys that the host's own system would take, in groups. */
export const KEY_COMMANDS = [
  ['send.ControlLeft+AltLeft+Delete'],
  VIRTUAL_CONSOLES.map((number) => `send.ControlLeft+AltLeft+F${number}`),
  ['display.paste'],
];

export async function pasteAsTyping(machine: string): Promise<void> {
  const [text, capsLock] = await Promise.all([application.readClipboard(), display.capsLock(machine)]);
  const keys = keystrokesFor(text, view.keymap, capsLock);
  // The keys of the shortcut are still down.
  await display.releaseInput(machine);
  await display.keys(machine, keys);
}

export function addDisplayCommands(): void {
  const library = useLibrary();
  const hasDisplay = (): boolean => library.selected?.hasDisplay === true;
  const takesKeys = (): boolean => hasDisplay() && library.withSelected(isRunning)();

  function send(label: string, group: number, keys: string[]): Command {
    const run = library.withSelected(({ id }) => display.keys(id, chord(keys)));
    return { id: `send.${keys.join('+')}`, label, menu: 'keyboard', group, enabled: takesKeys, overlaps: true, run };
  }

  const layouts = Object.entries(LAYOUTS).map(([keymap, { title }]) => [keymap, `Guest’s Layout: ${title}`]);
  addCommands([
    ...choiceCommands('scaling', SCALINGS, { menu: 'view', group: 20 }),
    {
      id: 'display.screenshot',
      label: 'Save Screenshot…',
      menu: 'file',
      group: 30,
      shortcut: 'Mod+S',
      enabled: hasDisplay,
      run: library.withSelected(({ id }) => display.saveScreenshot(id)),
    },
    send('Send Ctrl+Alt+Delete', 10, ['ControlLeft', 'AltLeft', 'Delete']),
    send('Send F11', 10, ['F11']),
    ...VIRTUAL_CONSOLES.map((number) =>
      send(`Switch to Console ${number} (Ctrl+Alt+F${number})`, 20, ['ControlLeft', 'AltLeft', `F${number}`]),
    ),
    {
      id: 'display.paste',
      label: 'Paste as Typing',
      menu: 'keyboard',
      group: 30,
      enabled: takesKeys,
      run: library.withSelected(({ id }) => pasteAsTyping(id)),
    },
    ...choiceCommands('keymap', Object.fromEntries(layouts) as Record<Keymap, string>, { menu: 'keyboard', group: 40 }),
  ]);
}
