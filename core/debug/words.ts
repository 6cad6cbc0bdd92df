import {
  Space,
  SR_LEVEL,
  SR_LEVEL_SHIFT,
  SR_MASTER,
  SR_SUPERVISOR,
  SR_TRACE_ALL,
  SR_TRACE_FLOW,
} from '../cpu/registers';
import { flagsText } from '../notation';

const SPACES: Readonly<Record<number, string>> = {
  [Space.UserData]: 'user data',
  [Space.UserProgram]: 'user program',
  [Space.SupervisorData]: 'supervisor data',
  [Space.SupervisorProgram]: 'supervisor program',
};

export function spaceName(space: number): string {
  return SPACES[space] ?? `function code ${space}`;
}

/** The names of the bits that are set. */
export function namesOf(value: number, bits: Readonly<Record<string, number>>): string {
  const names = Object.keys(bits).filter((name) => (value & bits[name]) !== 0);
  return names.join(', ');
}

export function sizeName(bytes: number): string {
  return bytes < 1024 ? `${bytes} bytes` : `${bytes / 1024} KiB`;
}

export function statusText(sr: number): string {
  const modes = namesOf(sr, { trace: SR_TRACE_ALL, 'trace flow': SR_TRACE_FLOW, master: SR_MASTER });
  return [
    (sr & SR_SUPERVISOR) !== 0 ? 'supervisor' : 'user',
    `mask ${(sr & SR_LEVEL) >> SR_LEVEL_SHIFT}`,
    modes,
    flagsText(sr),
  ]
    .filter(Boolean)
    .join(', ');
}
