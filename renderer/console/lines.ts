import { shallowReactive } from 'vue';
import type { MachineSummary } from '../../electron/machines/summary';

/** The serial console, or the terminal on the guest's telnet server. */
export type Line = 'console' | 'terminal';

/** The tabs that the user has clicked, by machine. */
export const chosenLines = shallowReactive(new Map<string, Line>());

/** Left to itself, the pane shows the boot log until there is a shell, and then the shell. */
export function lineOf({ id, terminal }: MachineSummary): Line {
  if (!terminal) return 'console';
  return chosenLines.get(id) ?? (terminal.hasConnected ? 'terminal' : 'console');
}
