import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { OutsideEnd } from './outside-end';

let outside: OutsideEnd;
let stopCatching: () => void;

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['performance'] });
  outside = new OutsideEnd();
  stopCatching = outside.catchSignals();
});

afterEach(() => {
  stopCatching();
  vi.useRealTimers();
});

function send(signal: NodeJS.Signals, afterMilliseconds = 0) {
  vi.advanceTimersByTime(afterMilliseconds);
  process.listeners(signal).at(-1)(signal);
}

test('the first signal ends the run, and a second asks for haste', async () => {
  send('SIGTERM', 5000);
  expect(outside.hurry.aborted).toBe(false);
  send('SIGINT', 200);
  expect([await outside.ended, outside.hurry.aborted]).toEqual([{ reason: 'interrupted', signal: 'SIGTERM' }, true]);
});

test('the keys that quit ask for haste the second time', () => {
  outside.interrupt();
  expect(outside.hurry.aborted).toBe(false);
  vi.advanceTimersByTime(200);
  outside.interrupt();
  expect(outside.hurry.aborted).toBe(true);
});

test('a signal that is only passed on, or a terminal that closes, asks for none', () => {
  send('SIGINT');
  send('SIGINT', 5);
  send('SIGHUP', 1000);
  expect(outside.hurry.aborted).toBe(false);
});
