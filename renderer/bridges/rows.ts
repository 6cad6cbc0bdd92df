import { type ShallowRef, shallowRef } from 'vue';
import type bridgesFeature from '../../electron/features/bridges';
import type { BridgeRow } from '../../electron/machines/session-bridges';
import { asSentence } from '../shell/format';
import { messageOf } from '../shell/notices';
import { onEvent, requestsOf } from '../shell/requests';

export const PANEL_ID = 'bridges';

export const bridges = requestsOf<typeof bridgesFeature>('bridges');

export interface Rows {
  /** Undefined until they are known. */
  readonly rows: ShallowRef<readonly BridgeRow[] | undefined>;
  readonly failure: ShallowRef<string | undefined>;
  refresh(): Promise<void>;
}

/** A machine's bridges, kept up to date in all but their counts. */
export function useRows(machine: string): Rows {
  const rows = shallowRef<readonly BridgeRow[]>();
  const failure = shallowRef<string>();
  async function refresh(): Promise<void> {
    try {
      [rows.value, failure.value] = [await bridges.list(machine), undefined];
    } catch (error) {
      failure.value = asSentence(messageOf(error));
    }
  }
  onEvent('bridgesChanged', (event) => void (event.machine === machine && refresh()));
  void refresh();
  return { rows, failure, refresh };
}

export function toneOf({ status }: BridgeRow): 'off' | 'good' | 'caution' | 'bad' {
  if (status?.holdsGuest || status?.waitsForGuest) return 'caution';
  const tones = { closed: 'off', waiting: 'caution', connected: 'good', retrying: 'bad' } as const;
  return tones[status?.state ?? 'closed'];
}
