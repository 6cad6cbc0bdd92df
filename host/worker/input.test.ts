import { expect, test } from 'vitest';
import { inputFeature } from './input';

test('relative motions that wait add up, and a click keeps its place among them', () => {
  const taken: object[] = [];
  const machine = { display: {}, input: (event: object) => taken.push(event) > 0 };
  const { requests, beforeSlice } = inputFeature({ machine, wake() {} } as never);
  for (const [x, y, buttons] of [
    [3, 1, 0],
    [4, -5, 1],
    [1, 1, 1],
  ])
    requests.pointer({ x, y, buttons, relative: true });
  beforeSlice();
  expect(taken).toEqual([
    { kind: 'move-by', x: 7, y: -4 },
    { kind: 'button', button: 'left', down: true },
    { kind: 'move-by', x: 1, y: 1 },
  ]);
});
