import { test } from 'vitest';
import { expectNoWorkLost } from './support';

test.concurrent.each([1, 2, 3])('no work is lost in 10 sequences from the seed %i', (seed) =>
  expectNoWorkLost(seed, 10),
);
