import { test } from 'vitest';
import { expectNoWorkLost } from '../life/support';
import { useQuickLocks } from '../life/support/quick-locks';

useQuickLocks();

const SEEDS = Array.from({ length: 20 }, (_, index) => 101 + index);

test.concurrent.each(SEEDS)('no work is lost in 100 sequences from the seed %i', (seed) => expectNoWorkLost(seed, 100));
