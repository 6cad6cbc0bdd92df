import { reactive } from 'vue';
import type { MemorySpace } from '../../host/protocol/debug';

/** Where the user is looking in one machine. A space that they have not chosen is the processor's present one. */
export interface Places {
  view: string;
  code: string;
  memory: { address: string; space?: MemorySpace };
  mmu: { address: string; space?: number; write: boolean };
  /** The count of instructions at the last fault whose table search was shown. */
  explained?: number;
}

const remembered = new Map<string, Places>();

/** They outlive each view, and the panel. */
export function placesOf(machine: string): Places {
  const places =
    remembered.get(machine) ??
    reactive({ view: 'Code', code: 'pc', memory: { address: 'sp' }, mmu: { address: 'pc', write: false } });
  remembered.set(machine, places);
  return places;
}
