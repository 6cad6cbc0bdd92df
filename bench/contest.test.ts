import { expect, test } from 'vitest';
import { checkResult, Timings } from './contest';
import { percentile } from './statistics';

test('ratios are taken within a round, and summed up by median and geometric mean', () => {
  const timings = new Timings('rival');
  const rounds = {
    a: [
      [1, 1],
      [8, 2],
      [90, 10],
    ],
    b: [[1, 4]],
  };
  for (const [workload, pairs] of Object.entries(rounds)) {
    for (const [rival, ours] of pairs) {
      timings.add(workload, 'rival', rival);
      timings.add(workload, 'jit', ours);
    }
  }
  expect(timings.table(['jit'])[1]).toEqual(['a', '8.00', '2.00', '4.00 (1.00–9.00)']);
  expect(timings.summary('jit')).toEqual({ mean: 1, worst: 0.25 });
});

test('a wrong result fails the benchmark', () => {
  expect(() => checkResult('jit', 'lua', { command: '', expected: '4' }, ['5', ''])).toThrow('gave "5", not "4"');
});

test('the 95th percentile of twenty samples is the nineteenth', () => {
  const samples = Array.from({ length: 20 }, (_, i) => 20 - i);
  expect(percentile(samples, 0.95)).toBe(19);
});
