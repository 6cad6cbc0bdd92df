import { describe, expect, test } from 'vitest';
import { CODE, DATA, longWords, Rig } from '../cpu/testing';
import type { CompilingEngine } from './compiling-engine';
import { USUAL_POLICY } from './policy';
import { makeWhen } from './testing/slow-maker';

const ADD_ONE_TO_D0 = 0x5280;
const ADD_TWO_TO_D0 = 0x5480;
const RTS = 0x4e75;
const JSR = 0x4eb9;
const JMP = 0x4ef9;
const ROUTINES = 6;
const ROUNDS = 3 * USUAL_POLICY.hot;

/** Calls routines in turn, so that all are warm when the first is hot. */
class Caller {
  isReady = true;
  readonly rig = new Rig('jit', { policy: USUAL_POLICY, host: { makeModule: makeWhen(() => this.isReady) } });
  readonly statistics = (this.rig.processor.engine as CompilingEngine).statistics;

  constructor(private readonly length: number) {
    const routines = Array.from({ length: ROUTINES }, (_, index) => DATA + index * 0x1000);
    for (const address of routines) this.rig.load(address, [...Array<number>(length).fill(ADD_ONE_TO_D0), RTS]);
    this.rig.load(CODE, [...routines.flatMap((address) => [JSR, ...longWords(address)]), JMP, ...longWords(CODE)]);
  }

  /** Gives what a round adds. */
  run() {
    const { processor } = this.rig;
    const end = processor.instructions + ROUNDS * (ROUTINES * (this.length + 2) + 1);
    this.rig.set({ d0: 0 });
    while (processor.instructions < end) processor.run(end - processor.instructions);
    return this.rig.registers.d0 / ROUNDS;
  }
}

function compileRoutines(length: number) {
  const caller = new Caller(length);
  expect(caller.run()).toBe(ROUTINES * length);
  expect(caller.statistics.compiledInstructions).toBeGreaterThan(ROUTINES * length);
  return caller.statistics;
}

test('small regions that are warm share a module with a hot one', () => {
  const { modules, regions } = compileRoutines(10);
  expect(regions).toBeGreaterThan(ROUTINES);
  expect(modules).toBe(1);
});

test('large regions do not share a module', () => {
  expect(compileRoutines(300).modules).toBeGreaterThanOrEqual(ROUTINES);
});

describe('while a module is being made', () => {
  function waiting() {
    const caller = new Caller(10);
    caller.isReady = false;
    expect([caller.run(), caller.statistics.modules]).toEqual([60, 0]);
    caller.isReady = true;
    return caller;
  }

  test('the guest runs on, and what is delivered is then guarded against writes', () => {
    const caller = waiting();
    expect(caller.run()).toBe(60);
    expect(caller.statistics.compiledInstructions).toBeGreaterThan(60);
    caller.rig.load(DATA + 18, [ADD_TWO_TO_D0]);
    expect(caller.run()).toBe(61);
  });

  test.each([0, 18])('a write at offset %i of its code makes it void', (offset) => {
    const caller = waiting();
    caller.rig.load(DATA + offset, [ADD_TWO_TO_D0]);
    expect(caller.run()).toBe(61);
    expect(caller.statistics.compiledInstructions).toBeGreaterThan(60);
  });

  test('its page may leave the cache, after which nothing guards it', () => {
    const caller = waiting();
    for (let write = 0; write < 100; write++) caller.rig.load(DATA + 0x800, [write]);
    expect(caller.run()).toBe(60);
    caller.rig.load(DATA, [ADD_TWO_TO_D0]);
    expect(caller.run()).toBe(61);
  });
});
