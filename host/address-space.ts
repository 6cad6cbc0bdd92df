import { readFileSync } from 'node:fs';
import { formatSize, GIB } from './sizes';

/** With less, V8 ends the whole process as it starts a machine's threads. */
const LEAST_BYTES = 4 * GIB;

/** What `ulimit -v` allows. Only Linux enforces it. */
function addressSpaceLimit(): number {
  try {
    return Number(/^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** Why no worker may be started, if none may. */
export function lackOfAddressSpace(): string | undefined {
  const limit = process.platform === 'linux' ? addressSpaceLimit() : Infinity;
  if (limit >= LEAST_BYTES) return undefined;
  return `The address space is limited to ${formatSize(limit)}, too little for a machine. Lift the limit with "ulimit -v unlimited".`;
}
