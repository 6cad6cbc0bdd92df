import { tryOnScopeDispose, useEventListener } from '@vueuse/core';
import { shallowReactive, watch } from 'vue';
import type { MenuItem, MenuName } from '../../electron/window/menus';
import { notifyOfError } from './notices';
import { ignoreSecondClicks, once } from './once';
import { application, onEvent } from './requests';
import { shortcutOf, toAccelerator, toLabel } from './shortcuts';
import { view } from './view';

/** Something that the user can do, from a menu, a key or a button. */
export interface Command {
  readonly id: string;
  readonly label: string;
  /** With none, only a key or a button runs it. */
  readonly menu?: MenuName;
  /** A menu lists its groups in rising order, with lines between. */
  readonly group?: number;
  /** See `shortcuts.ts`. */
  readonly shortcut?: string;
  readonly enabled?: () => boolean;
  readonly checked?: () => boolean;
  /** One of its group is checked at a time. */
  readonly exclusive?: boolean;
  /** It may run again before its last run has finished. Any other command is then ignored, for that machine. */
  readonly overlaps?: boolean;
  /** A failure is shown to the user. */
  readonly run: () => unknown;
}

export const IS_MAC = window.trente.platform === 'darwin';

const commands = shallowReactive(new Map<string, Command>());

/** Adds commands until the component or store that calls it is gone. */
export function addCommands(added: readonly Command[]): void {
  for (const command of added) {
    const rival = command.shortcut && withShortcut(command.shortcut);
    if (rival) throw new Error(`${command.id} and ${rival.id} both have the shortcut ${command.shortcut}.`);
    commands.set(command.id, command);
  }
  tryOnScopeDispose(() => added.forEach(({ id }) => commands.delete(id)));
}

export function allCommands(): Command[] {
  return [...commands.values()];
}

export function labelOf(id: string): string | undefined {
  return commands.get(id)?.label;
}

export function isEnabled(id: string): boolean {
  const command = commands.get(id);
  return command !== undefined && (command.enabled?.() ?? true);
}

/** As people read it, for a tooltip. */
export function shortcutLabel(id: string): string | undefined {
  const shortcut = commands.get(id)?.shortcut;
  return shortcut && toLabel(shortcut, IS_MAC);
}

export async function runCommand(id: string): Promise<void> {
  const command = commands.get(id);
  if (!command || !isEnabled(id)) return;
  try {
    await (command.overlaps ? command.run() : once(`${id} ${view.selected}`, command.run));
  } catch (error) {
    notifyOfError(error);
  }
}

/** A native menu at the pointer, with a line between two groups of commands. */
export function popUpMenu(groups: readonly (readonly string[])[]): Promise<void> {
  return application.popUpMenu(groups.map((group) => [...group]));
}

/** Keeps the native menus in step with the commands, and takes their keys before the guest can. */
export function serveCommands(): void {
  ignoreSecondClicks();
  onEvent('command', runCommand);
  useEventListener('keydown', runShortcut, { capture: true });
  watch(menuItems, (items) => application.setMenus(items), { immediate: true, flush: 'post' });
}

function runShortcut(event: KeyboardEvent): void {
  const shortcut = shortcutOf(event, IS_MAC);
  const command = shortcut && withShortcut(shortcut);
  if (!command) return;
  event.preventDefault();
  event.stopPropagation();
  // Behind a dialog, only editing goes on.
  const isBlocked = command.menu !== 'edit' && event.target instanceof Element && event.target.closest('[role=dialog]');
  if (!event.repeat && !isBlocked) void runCommand(command.id);
}

function withShortcut(shortcut: string): Command | undefined {
  return allCommands().find((command) => command.shortcut === shortcut);
}

function menuItems(): MenuItem[] {
  return allCommands().flatMap(({ id, label, menu, group = 0, shortcut, checked, exclusive }) => {
    if (!menu) return [];
    const accelerator = shortcut && toAccelerator(shortcut, IS_MAC);
    const mark = exclusive ? 'radio' : 'checkbox';
    const type = checked ? mark : 'normal';
    return { id, label, menu, group, accelerator, type, enabled: isEnabled(id), checked: checked?.() ?? false };
  });
}
