import { describe, expect, test } from 'vitest';
import { LAYOUTS } from '../../core/cpu/testing';
import { rigsWith, runHostileCode } from '../../core/cpu/testing/hostile-code';

describe.each(LAYOUTS)('with $name', (layout) => {
  test.each([1, 2, 3, 4])(
    'random supervisor code from seed %i does no harm, and ends alike on both engines',
    (seed) => {
      expect(runHostileCode(seed, 10_000, rigsWith(layout)).instructions).toBeGreaterThan(100_000);
    },
  );
});
