import { expect, test } from 'vitest';
import { Tally } from '../tally';
import { FAULTS } from './hatari-explanations';

const line = (first, second) => `[vector 2 ssw ${first} at 7fffffff format b] [vector 2 ssw ${second} at 80000000]`;

test('a difference that either of two reasons accounts for is explained, and one that neither does is not', () => {
  const tally = new Tally(FAULTS);
  // CMPM.L (A5)+,(A7)+, whose first operand straddles pages.
  tally.compare('bf8d 0021', line(141, 161), line(141, 171));
  expect([tally.explained, tally.unexplained]).toEqual([1, 0]);
  tally.compare('bf8d 0021', line(141, 161), line(101, 171));
  expect([tally.explained, tally.unexplained]).toEqual([1, 1]);
});
