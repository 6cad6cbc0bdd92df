import { useEventListener } from '@vueuse/core';

const CONTROL = 'button, label, .el-switch, [role=menuitem], .el-select-dropdown__item';
/** Marks a control that is meant to be clicked again and again, such as a step. */
const REPEATS = '[data-repeats]';

const underWay = new Set<string>();

/**
 * Makes a double click on any control one click. The later clicks reach nothing at all, since the first may have put
 * something else under the pointer: the next row, a question, or what lay behind a dialog.
 */
export function ignoreSecondClicks(): void {
  let first: Element | null = null;
  function filter(event: MouseEvent): void {
    const control = event.target instanceof Element ? event.target.closest(CONTROL) : null;
    if (event.detail === 1 && event.type === 'mousedown') first = control;
    if (event.detail < 2 || !(first ?? control) || (control === first && control?.matches(REPEATS))) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }
  useEventListener(['mousedown', 'mouseup', 'click', 'dblclick'], filter, { capture: true });
}

/** Does nothing while an earlier action of this name has yet to finish. */
export async function once(name: string, action: () => unknown): Promise<void> {
  if (underWay.has(name)) return;
  underWay.add(name);
  try {
    await action();
  } finally {
    underWay.delete(name);
  }
}
