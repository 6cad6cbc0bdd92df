import { useEventListener, useTimeout } from '@vueuse/core';
import { nextTick, watch } from 'vue';
import { useLibrary } from '../library/store';
import { isOn } from '../library/words';
import { focusGuest, isGuests } from '../shell/guest-focus';
import { shortcutOf } from '../shell/shortcuts';

const MOST_EVENTS = 32_768;
/** A page that has just loaded hears this soon that the machine in view is being resumed. */
const RESUME_PATIENCE_MILLISECONDS = 3000;

let waiting: KeyboardEvent[] | undefined = [];

/** Call it as the page loads. From then on, keys that are typed before their guest can take them wait for it. */
export function keepEarlyKeys(): void {
  useEventListener(['keydown', 'keyup'], keep, { capture: true });
}

/** Call it once the page is drawn. */
export function handOverKeys(): void {
  const library = useLibrary();
  const isSettled = useTimeout(RESUME_PATIENCE_MILLISECONDS);

  function state(): 'coming' | 'on' | 'off' {
    const machine = library.selected;
    if (machine?.phase === 'starting' || (machine?.phase === 'suspended' && !isSettled.value)) return 'coming';
    if (machine?.terminal?.state === 'connecting' && !machine.terminal.hasConnected) return 'coming';
    return machine && isOn(machine) ? 'on' : 'off';
  }

  watch(
    [state, () => library.selected?.id],
    async ([now, machine], [, earlierMachine]) => {
      const isSameMachine = (earlierMachine ?? machine) === machine;
      if (now === 'off' || !isSameMachine) waiting = undefined;
      if (now === 'coming') waiting ??= [];
      // The button or the list that started it would take the keys.
      const focused = document.activeElement as HTMLElement | null;
      if (now === 'coming' && isSameMachine && !isFillingIn() && !isGuests(document.activeElement)) focused?.blur();
      if (now !== 'on') return;
      await nextTick();
      const events = waiting ?? [];
      waiting = undefined;
      if (events.length > 0) replay(events);
    },
    { immediate: true, flush: 'post' },
  );
}

export function isFillingIn(): boolean {
  return Boolean(document.activeElement?.closest('[role=dialog], input'));
}

function keep(event: KeyboardEvent): void {
  if (!waiting || !(event.target === document.body || isGuests(event.target))) return;
  // Until something is typed, Tab still leads round the window.
  if (shortcutOf(event, window.trente.platform === 'darwin') || (event.key === 'Tab' && waiting.length === 0)) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  if (waiting.length < MOST_EVENTS) waiting.push(event);
}

function replay(events: readonly KeyboardEvent[]): void {
  const field = isFillingIn() ? (document.activeElement as HTMLElement) : undefined;
  focusGuest();
  const guest = document.activeElement;
  if (!isGuests(guest)) return;
  for (const event of events) {
    const isLeft = guest.dispatchEvent(new KeyboardEvent(event.type, event));
    // The terminal takes capitals and spaces from the event that the browser would send next.
    if (isLeft && event.type === 'keydown' && [...event.key].length === 1 && !event.metaKey) {
      guest.dispatchEvent(new KeyboardEvent('keypress', { key: event.key, charCode: event.key.codePointAt(0) }));
    }
  }
  field?.focus();
}
