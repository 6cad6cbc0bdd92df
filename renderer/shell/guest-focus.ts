import { useEventListener } from '@vueuse/core';
import { focus, type Region } from './focus';

const SCREENS = { console: '.xterm', display: '[role=application]' } as const;
const BUTTON = 'main :is(button, .el-switch), .el-notification__closeBtn';
/** There the user goes on working. */
const KEEPS_KEYS = '[role=dialog], [role=search], .inspector';

let lastUsed: Region = 'console';

export function isGuests(target: EventTarget | null): target is Element {
  return target instanceof Element && target.closest(Object.values(SCREENS).join()) !== null;
}

/** Gives the keyboard to the display or the console, whichever had it last. */
export function focusGuest(): void {
  focus(lastUsed, 'console', 'display');
}

/** A button that kept the focus would take the next space or Enter, which was meant for the guest. */
export function returnKeysToGuest(): void {
  useEventListener('focusin', ({ target }) => {
    if (isGuests(target)) lastUsed = target.closest(SCREENS.display) ? 'display' : 'console';
  });
  // Before the button acts, so that a dialog which it opens gives the focus back to the guest too.
  useEventListener('click', afterButton, { capture: true });
}

function afterButton({ target, detail }: MouseEvent): void {
  const button = target instanceof Element ? target.closest(BUTTON) : null;
  if (!button || button.closest(KEEPS_KEYS)) return;
  const isByKeyboard = detail === 0;
  if (isByKeyboard && !button.closest('.toolbar')) return;
  focusGuest();
  // A switch takes the focus as it acts.
  if (button.matches('.el-switch')) setTimeout(focusGuest);
}
