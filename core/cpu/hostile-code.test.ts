import { expect, test } from 'vitest';
import { LAYOUTS } from './testing';
import { rigsWith, runHostileCode } from './testing/hostile-code';

test.each(LAYOUTS)(
  'with $name, random supervisor code does the host no harm, and ends alike on both engines',
  (layout) => {
    const { instructions, halts, vectors } = runHostileCode(68_030, 600, rigsWith(layout));
    expect(instructions).toBeGreaterThan(5000);
    expect(halts).toBeGreaterThan(0);
    expect([...vectors]).toEqual(expect.arrayContaining([2, 3, 4, 11]));
  },
);
