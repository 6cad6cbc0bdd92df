import { expect, test } from 'vitest';
import { RunLoop } from './run-loop';

test('slices grow longer while nothing wakes the loop, and are short again after input', async () => {
  const lengths: number[] = [];
  await new Promise((ended) => {
    const loop = new RunLoop({ beforeSlice() {}, afterSlice() {}, phaseChanged() {}, restarted() {}, ended });
    const runSlice = (milliseconds: number) => {
      if (lengths.push(milliseconds) === 200) loop.wake();
      return { kind: lengths.length > 200 ? 'powered-off' : 'running' };
    };
    loop.replace({ runSlice } as never);
  });
  expect([lengths[0], lengths[199], lengths[200]]).toEqual([4, 12, 4]);
});
