import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../disks/testing/scratch-folder';
import { withLock } from './lock';

test('a second builder is told to wait, and goes on when the first has finished', async () => {
  const lock = join(scratchFolder(), 'lock');
  const events = [];
  let second;
  await withLock(lock, {}, async () => {
    await new Promise((onWait) => (second = withLock(lock, { onWait }, async () => events.push('second'))));
    await new Promise((resolve) => setTimeout(resolve, 100));
    events.push('first');
  });
  await second;
  expect(events).toEqual(['first', 'second']);
});

test('a builder that waits can give up', async () => {
  const lock = join(scratchFolder(), 'lock');
  const controller = new AbortController();
  const options = { signal: controller.signal, onWait: () => setTimeout(() => controller.abort(new Error('enough'))) };
  await withLock(lock, {}, () => expect(withLock(lock, options, async () => 'ran')).rejects.toThrow('enough'));
});
