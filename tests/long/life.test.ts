import { test } from 'vitest';
import { expectNoWorkLost } from '../life/support';

test.concurrent.each([11, 12, 13, 14])('no work is lost in 500 sequences from the seed %i', (seed) =>
  expectNoWorkLost(seed, 500),
);
