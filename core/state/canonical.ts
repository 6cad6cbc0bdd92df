import type { Ram } from '../memory/ram';
import { PAGE_BYTES } from '../memory/layout';
import type { StateValue } from './stateful';

export type Sink = (bytes: Uint8Array) => void;

const encoder = new TextEncoder();

/** Feeds a hash with bytes that two values share only if they are equal. The order of a record's keys does not count. */
export function feedState(value: StateValue, sink: Sink): void {
  if (value instanceof Uint8Array) {
    sink(encoder.encode(`<${value.length}>`));
    sink(value);
  } else if (Array.isArray(value)) {
    sink(encoder.encode(`[${value.length}]`));
    for (const item of value) feedState(item, sink);
  } else if (typeof value === 'object') {
    const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
    sink(encoder.encode(`{${JSON.stringify(entries.map(([name]) => name))}}`));
    for (const [, item] of entries) feedState(item, sink);
  } else {
    sink(encoder.encode(`${JSON.stringify(value)};`));
  }
}

function isBlank(page: Uint8Array): boolean {
  const words = new Int32Array(page.buffer, page.byteOffset, page.length / 4);
  for (let index = 0; index < words.length; index++) if (words[index] !== 0) return false;
  return true;
}

/** Feeds the pages that hold anything, each after its offset. */
export function feedRam(ram: Ram, sink: Sink): void {
  for (let address = 0; address < ram.size; address += PAGE_BYTES) {
    const page = ram.reversedView(address, PAGE_BYTES);
    if (isBlank(page)) continue;
    feedState(address, sink);
    sink(page);
  }
}
