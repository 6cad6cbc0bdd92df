import { addCommands, type Command } from './commands';
import { application } from './requests';

const ACTIONS = [
  { action: 'undo', label: 'Undo', shortcut: 'Mod+Z', group: 10 },
  { action: 'redo', label: 'Redo', shortcut: 'Mod+Y', group: 10 },
  { action: 'cut', label: 'Cut', shortcut: 'Mod+X', group: 20 },
  { action: 'copy', label: 'Copy', shortcut: 'Mod+C', group: 20 },
  { action: 'paste', label: 'Paste', shortcut: 'Mod+V', group: 20 },
  { action: 'selectAll', label: 'Select All', shortcut: 'Mod+A', group: 20 },
] as const;

type Action = (typeof ACTIONS)[number]['action'];
type Editing = Partial<Record<Action, () => unknown>>;

const editors = new WeakMap<Element, Editing>();

/** While the focus is in `element`, the Edit menu does this, instead of what it does in a text field. */
export function setEditing(element: Element, editing: Editing): void {
  editors.set(element, editing);
}

function edit(action: Action): unknown {
  for (let element = document.activeElement; element; element = element.parentElement) {
    const editing = editors.get(element);
    if (editing) return editing[action]?.();
  }
  return application.edit(action);
}

export function addEditCommands(): void {
  addCommands(
    ACTIONS.map(({ action, ...rest }): Command => ({
      id: `edit.${action}`,
      menu: 'edit',
      ...rest,
      overlaps: true,
      run: () => edit(action),
    })),
  );
}
