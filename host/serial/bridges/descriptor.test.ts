import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Descriptor } from './descriptor';

// Newer Nodes run no promise callbacks after the poller's own, so only a turn of the event loop can carry on from it.
test("the poller's call is passed on in a callback of Node's own", async () => {
  const poller = Object.assign(new EventEmitter(), { poll() {}, stop() {}, destroy() {} });
  let isReadable = false;
  void new Descriptor(-1, poller).readable().then(() => (isReadable = true));
  poller.emit('readable');
  await new Promise((done) => process.nextTick(done));
  await Promise.resolve();
  expect(isReadable).toBe(false);
  await nextTurn();
  expect(isReadable).toBe(true);
});
