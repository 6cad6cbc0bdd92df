import fc from 'fast-check';
import { DISKS, Life } from './life';

/** A step that is named here comes so many times as often as the others. */
const WEIGHTS = { sync: 3, suspend: 3, save: 2, load: 3, undo: 2, endFromOutside: 3 };
const STEPS = Object.keys(new Life().steps) as (keyof Life['steps'])[];

const step = fc.tuple(
  fc.oneof(...STEPS.map((name) => ({ arbitrary: fc.constant(name), weight: WEIGHTS[name] ?? 1 }))),
  fc.record({
    machine: fc.nat(2),
    pick: fc.nat(11),
    byCommand: fc.boolean(),
    saves: fc.boolean(),
    canBeKilled: fc.constant(false),
  }),
);

/** Takes a library through seeded sequences of steps. With TRENTE_SHRINK set, a failure is cut down, which is slow. */
export function expectNoWorkLost(seed: number, sequences: number) {
  const property = fc.asyncProperty(
    fc.constantFrom(...DISKS),
    fc.array(step, { maxLength: 12, size: 'max' }),
    async (disk, steps) => {
      const life = new Life();
      try {
        await life.begin(disk);
        for (const [name, choices] of steps) await life.take(name, choices);
        await life.lookEverywhere();
      } finally {
        await life.end();
      }
    },
  );
  const endOnFailure = !process.env.TRENTE_SHRINK;
  return fc.assert(property, { seed, numRuns: sequences, unbiased: true, includeErrorInReport: true, endOnFailure });
}
