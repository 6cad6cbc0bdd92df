import { expect, test } from 'vitest';
import { ProgressMeter } from '../../guest/tools/progress';
import { describeProgress } from './progress-text';

function meterOf(total) {
  const state = { now: 0, last: undefined };
  const meter = new ProgressMeter(
    total,
    (progress) => (state.last = progress),
    () => state.now,
  );
  return { meter, state };
}

test('the estimate follows the pace of a computer that is three times slower', () => {
  const { meter, state } = meterOf(400);
  state.now = 900;
  meter.advance('Compiling', 300);
  expect(state.last.fraction).toBe(0.75);
  expect(state.last.secondsLeft).toBeGreaterThan(270);
  expect(state.last.secondsLeft).toBeLessThanOrEqual(300);
});

test('work inherited from an interrupted build counts as done, but not as speed', () => {
  const { meter, state } = meterOf(400);
  meter.inherit(200);
  state.now = 100;
  meter.advance('Compiling', 100);
  expect(state.last).toEqual({ step: 'Compiling', fraction: 0.75, secondsLeft: 100 });
});

test.each([
  [250, 'Compiling (25%, about 4 minutes left)'],
  [70, 'Compiling (25%, about a minute left)'],
  [5, 'Compiling (25%, a few seconds left)'],
  [undefined, 'Compiling'],
])('%s seconds left reads as "%s"', (secondsLeft, text) => {
  expect(describeProgress({ step: 'Compiling', fraction: 0.25, secondsLeft })).toBe(text);
});
