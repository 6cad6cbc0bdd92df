import { describe, expect, test } from 'vitest';
import { Vector } from '../../core/cpu/registers';
import { PLAIN_RAM, TEST_BOARD } from '../../core/cpu/testing';
import { COMPILE_AT_ONCE, NEVER_COMPILE, USUAL_POLICY } from '../../core/jit/policy';
import { Lockstep } from '../../core/jit/testing/lockstep';
import { makeWhen } from '../../core/jit/testing/slow-maker';

/** More, for a longer hunt: `TRENTE_SEEDS=2000 npm test -- random-programs`. */
const SEEDS = Number(process.env.TRENTE_SEEDS ?? 24);
const LEVEL_ONE_INTERRUPT = Vector.SpuriousInterrupt + 1;

describe.each([
  { name: 'nothing', policy: NEVER_COMPILE, instructions: 10_000 },
  { name: 'hot code', policy: { ...USUAL_POLICY, hot: 64, leastRuns: 2 }, instructions: 30_000 },
  {
    name: 'hot code, a while after it ran,',
    policy: { ...USUAL_POLICY, hot: 16, leastRuns: 2 },
    instructions: 20_000,
    delay: 8,
  },
  { name: 'all code', policy: { ...USUAL_POLICY, hot: 1, leastRuns: 0 }, instructions: 6000 },
  { name: 'each instruction', policy: COMPILE_AT_ONCE, instructions: 2000 },
])('random programs, with $name compiled, do as on the interpreter', ({ policy, instructions, delay }) => {
  test.each([
    { pageShift: 12, layout: PLAIN_RAM, seeds: 2 * SEEDS },
    ...[13, 14, 15].map((pageShift) => ({ pageShift, layout: PLAIN_RAM, seeds: SEEDS / 4 })),
    { pageShift: 12, layout: TEST_BOARD, seeds: SEEDS / 2 },
  ])(
    'with pages of 2^$pageShift bytes, and $layout.name',
    { timeout: SEEDS * 10_000 },
    ({ pageShift, layout, seeds }) => {
      const lockstep = new Lockstep(policy, delay ? makeWhen((polls) => polls > delay) : undefined, layout);
      for (let seed = 0; seed < seeds; seed++)
        lockstep.run(seed * 16 + pageShift + (instructions << 12), pageShift, instructions);
      const { compiledInstructions, fallbacks } = lockstep.statistics;
      if (policy === NEVER_COMPILE) expect(compiledInstructions).toBe(0);
      else expect(compiledInstructions).toBeGreaterThan(seeds * 10);
      expect(fallbacks.reduce((sum, [, count]) => sum + count, 0)).toBeLessThan(
        lockstep.rigs[1].processor.instructions / 2,
      );
      expect([...lockstep.served.keys()]).toEqual(expect.arrayContaining([Vector.BusError]));
      if (seeds > SEEDS) expect(lockstep.served.has(LEVEL_ONE_INTERRUPT)).toBe(true);
    },
  );

  test.each([8, 9, 10, 11])('with pages of 2^%i bytes, which are left to the interpreter', (pageShift) => {
    const lockstep = new Lockstep(policy);
    for (let seed = 0; seed < 3; seed++) lockstep.run(seed * 16 + pageShift, pageShift, 3000);
    expect(lockstep.statistics.compiledInstructions).toBe(0);
  });
});
