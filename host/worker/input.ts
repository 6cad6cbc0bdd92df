import type { InputEvent, PointerButton } from '../../core/machine';
import type { PointerInput } from '../protocol';
import type { Feature, WorkerContext } from './feature';

/** A paste of some 250,000 characters. */
const MOST_WAITING = 1 << 20;
const BUTTONS: readonly (readonly [PointerButton, number])[] = [
  ['left', 1],
  ['right', 2],
  ['middle', 4],
];

/** Two motions in a row, as one. */
function join(last: InputEvent | undefined, next: InputEvent): InputEvent | undefined {
  if (last?.kind === 'move-by' && next.kind === 'move-by') return { ...next, x: last.x + next.x, y: last.y + next.y };
  return last?.kind === 'move' && next.kind === 'move' ? next : undefined;
}

/** Keeps keys and pointer events in order until the guest's devices have room for them. */
export function inputFeature(context: WorkerContext): Feature {
  const waiting: InputEvent[] = [];
  let heldButtons = 0;

  function add(events: readonly InputEvent[]): void {
    if (!context.machine.display) return;
    if (waiting.length + events.length > MOST_WAITING) throw new Error('The guest is not reading its keyboard');
    for (const event of events) {
      const joined = join(waiting.at(-1), event);
      if (joined) waiting.pop();
      waiting.push(joined ?? event);
    }
  }

  function pointerEvents({ x, y, relative, buttons, wheel }: PointerInput): InputEvent[] {
    const events: InputEvent[] = [{ kind: relative ? 'move-by' : 'move', x, y }];
    for (const [button, bit] of BUTTONS) {
      if ((buttons ^ heldButtons) & bit) events.push({ kind: 'button', button, down: (buttons & bit) !== 0 });
    }
    if (wheel) events.push({ kind: 'wheel', notches: wheel });
    heldButtons = buttons;
    return events;
  }

  function deliver(): void {
    let taken = 0;
    while (taken < waiting.length && context.machine.input(waiting[taken])) taken++;
    if (taken === 0) return;
    waiting.splice(0, taken);
    context.wake();
  }

  return {
    requests: {
      keys: (keys) => add(keys.map(({ code, down }) => ({ kind: 'key', code, down }))),
      pointer: (pointer) => add(pointerEvents(pointer)),
      capsLock: () => context.machine.capsLock,
      releaseInput() {
        heldButtons = 0;
        if (waiting.at(-1)?.kind !== 'release-all') add([{ kind: 'release-all' }]);
      },
    },
    beforeSlice: deliver,
    afterSlice: deliver,
  };
}
