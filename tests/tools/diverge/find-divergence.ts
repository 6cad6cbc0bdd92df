import { isDeepStrictEqual } from 'node:util';
import type { Machine, MachineState } from '../../../core/machine';
import { PAGE_BYTES } from '../../../core/memory/layout';
import { INSTRUCTIONS_PER_SLICE_MILLISECOND } from '../../../core/time/pace';

/** The reference, then the suspect. Both are new, alike, and on the counted clock. */
export type Pair = readonly [Machine, Machine];

export interface Divergence {
  /** The machines agree after so many instructions, and differ after `by`. */
  readonly after: number;
  readonly by: number;
  /** The reference, as it is after `after` instructions. */
  readonly machine: Machine;
  readonly differences: readonly string[];
}

export interface Search {
  /** `stepwise` machines must be able to stop after any instruction of compiled code. */
  makePair(stepwise: boolean): Pair;
  /** The most instructions to run. */
  readonly limit: number;
}

/** Memory is compared this often, which takes as long as the instructions do. */
const STRIDE = 2_000_000;

interface Moment {
  readonly state: MachineState;
  readonly pages: Map<number, Uint8Array>;
}

/** Runs two machines side by side. Gives the first instruction after which they differ, if there is one. */
export function findDivergence({ makePair, limit }: Search): Divergence | undefined {
  const pair = makePair(false);
  for (const machine of pair) machine.reset();
  for (let after = 0; after < limit; after += STRIDE) {
    const by = Math.min(after + STRIDE, limit);
    // A save empties the translation cache, so both must make one.
    const state = pair.map((machine) => machine.save())[0];
    const moment = {
      state,
      pages: new Map(writtenPages(pair).map((page) => [page, pair[0].ram.readBytes(page, PAGE_BYTES)])),
    };
    const running = pair.map((machine) => runTo(machine, by));
    if (differencesOf(pair).length > 0) return narrow([makePair(true), pair], moment, after, by);
    if (!running[0]) break;
  }
  return undefined;
}

/** Bisects on the first pair that shows the difference again. A fault of long blocks may not show step by step. */
function narrow(pairs: readonly Pair[], moment: Moment, from: number, to: number): Divergence {
  const probe = (pair: Pair, count: number): string[] => {
    for (const machine of pair) {
      restore(machine, moment);
      runTo(machine, count);
    }
    return differencesOf(pair);
  };
  const unrepeated = differencesOf(pairs[pairs.length - 1]);
  const pair = pairs.find((candidate) => probe(candidate, to).length > 0);
  if (pair === undefined) {
    probe(pairs[0], from);
    return { after: from, by: to, machine: pairs[0][0], differences: unrepeated };
  }
  let [after, by] = [from, to];
  while (by - after > 1) {
    const middle = Math.floor((after + by) / 2);
    if (probe(pair, middle).length > 0) by = middle;
    else after = middle;
  }
  const differences = probe(pair, by);
  probe(pair, after);
  return { after, by, machine: pair[0], differences };
}

/** Gives false if the guest ends, or waits for ever, before that. */
function runTo(machine: Machine, instructions: number): boolean {
  for (
    let left = instructions - machine.processor.instructions;
    left > 0;
    left = instructions - machine.processor.instructions
  ) {
    if (machine.runSlice((left - 0.5) / INSTRUCTIONS_PER_SLICE_MILLISECOND).kind !== 'running') return false;
  }
  return true;
}

/** Pages that are right already stay as they are, and so does the code compiled from them. */
function restore(machine: Machine, { state, pages }: Moment): void {
  const blank = new Uint8Array(PAGE_BYTES);
  for (const page of new Set([...pages.keys(), ...writtenPages([machine])])) {
    const wanted = pages.get(page) ?? blank;
    if (Buffer.compare(wanted, machine.ram.readBytes(page, PAGE_BYTES)) !== 0) machine.ram.writeBytes(page, wanted);
  }
  machine.load(state);
}

function writtenPages(machines: readonly Machine[]): number[] {
  const numbers = [...machines[0].ram.writtenPages.keys()];
  return numbers
    .filter((page) => machines.some(({ ram }) => ram.writtenPages[page] !== 0))
    .map((page) => page * PAGE_BYTES);
}

function differencesOf(pair: Pair): string[] {
  const [expected, actual] = pair.map((machine) => machine.inspect());
  const differences = Object.entries(expected).flatMap(([part, fields]) =>
    Object.keys(fields)
      .filter((name) => !isDeepStrictEqual(fields[name], actual[part][name]))
      .map((name) => `${part}.${name}: ${show(fields[name])}, against ${show(actual[part][name])}`),
  );
  for (const page of writtenPages(pair)) {
    const [first, second] = pair.map(({ ram }) => ram.reversedView(page, PAGE_BYTES));
    if (Buffer.compare(first, second) === 0) continue;
    const index = first.findLastIndex((byte, at) => byte !== second[at]);
    return [
      ...differences,
      `RAM at ${show(page + PAGE_BYTES - 1 - index)}: ${show(first[index])}, against ${show(second[index])}`,
    ];
  }
  return differences;
}

function show(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) =>
    typeof item === 'number' ? `$${item.toString(16)}` : item,
  ).replaceAll('"', '');
}
