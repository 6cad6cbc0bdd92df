import { expect, onTestFinished, test, vi } from 'vitest';
import { withProgress } from './save-progress';

test('progress never falls when more work is found, and ends with the save', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const told = [];
  await withProgress(
    (fraction) => told.push(fraction),
    async (count) => {
      let done = 0;
      count({ total: 10, done: () => 5 });
      vi.advanceTimersByTime(100);
      count({ total: 90, done: () => done });
      vi.advanceTimersByTime(100);
      done = 70;
      vi.advanceTimersByTime(100);
    },
  );
  vi.advanceTimersByTime(1000);
  expect(told).toEqual([0.5, 0.5, 0.75]);
});
