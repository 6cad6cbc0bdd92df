import type { ViewPreferences } from '../../electron/window/preferences';
import { useLibrary } from '../library/store';
import { addCommands, type Command, IS_MAC } from '../shell/commands';
import { focus, isShown, type Region } from '../shell/focus';
import { PANELS } from '../shell/found-panels';
import { openPanel, type Panel } from '../shell/panels';
import { application } from '../shell/requests';
import { choiceCommands, fullScreen, view } from '../shell/view';

export const LAYOUTS: Readonly<Record<ViewPreferences['layout'], string>> = {
  below: 'Console Below the Display',
  beside: 'Console Beside the Display',
  display: 'Display Alone',
  console: 'Console Alone',
};

const THEMES = { system: 'System Theme', light: 'Light Theme', dark: 'Dark Theme' };

function toggle(name: 'sidebar' | 'screenReader', label: string, group: number, shortcut?: string): Command {
  const run = (): boolean => (view[name] = !view[name]);
  return { id: `view.${name}`, label, menu: 'view', group, shortcut, checked: () => view[name], run };
}

function goTo(region: Region, label: string, shortcut: string): Command {
  const enabled = (): boolean => isShown(region);
  return { id: `focus.${region}`, label, menu: 'view', group: 50, shortcut, enabled, run: () => focus(region) };
}

function togglePanel({ id, title, shortcut }: Panel): Command {
  const isOpen = (): boolean => openPanel.value === id;
  return {
    id: `panel.${id}`,
    label: title,
    menu: 'view',
    group: 5,
    shortcut,
    enabled: () => useLibrary().selected !== undefined,
    checked: isOpen,
    run: () => (openPanel.value = isOpen() ? undefined : id),
  };
}

export function addViewCommands(): void {
  addCommands([
    toggle('sidebar', 'List of Machines', 5, 'Mod+B'),
    ...PANELS.map(togglePanel),
    ...choiceCommands('layout', LAYOUTS, { menu: 'view', group: 10 }),
    {
      id: 'view.fullScreen',
      label: 'Full Screen',
      menu: 'view',
      group: 25,
      shortcut: IS_MAC ? 'Mod+U' : 'F11',
      checked: () => fullScreen.value,
      run: () => application.setFullScreen(!fullScreen.value),
    },
    ...choiceCommands('theme', THEMES, { menu: 'view', group: 40 }),
    goTo('library', 'Go to the List', 'Mod+L'),
    goTo('toolbar', 'Go to the Toolbar', 'Mod+T'),
    goTo('display', 'Go to the Display', 'Mod+D'),
    goTo('console', 'Go to the Console', 'Mod+K'),
    toggle('screenReader', 'Console for Screen Readers', 60),
    { id: 'view.reload', label: 'Reload the Window', menu: 'view', group: 60, run: () => application.reload() },
    {
      id: 'quit',
      label: 'Quit',
      // macOS has it in the application's own menu.
      ...(!IS_MAC && { menu: 'file', group: 90, shortcut: 'Mod+Q' }),
      run: () => application.quit(),
    },
  ]);
}
