import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { GUEST } from '../addresses';
import { distance, FLAG, type Segment } from '../packets/tcp';
import { FakeGuest } from '../testing/fake-guest';
import { FakeStream } from '../testing/fake-host';
import { BUFFER_BYTES } from './connection';
import { MAX_CONNECTIONS } from './relay';

const { ACK, FIN, RST, SYN } = FLAG;
const placesOf = (segments: Segment[], first: number) =>
  segments.map(({ sequence, data }) => [distance(first, sequence), data.length]);

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

describe('a connection (RFC 9293)', () => {
  test('is answered only once the far end has, and refused if that refuses', () => {
    const guest = new FakeGuest();
    for (let tries = 0; tries < 2; tries++) guest.sendTcp({ flags: SYN, sequence: 41 });
    expect([guest.host.streams.length, guest.segments()]).toEqual([1, []]);
    guest.host.streams[0].emit('error');
    expect(guest.segments()).toMatchObject([{ flags: RST | ACK, acknowledged: 42 }]);
  });

  test("puts the guest's bytes in order, once each, where sequence numbers wrap", () => {
    const guest = new FakeGuest();
    const { stream, ours, theirs } = guest.connect(0xffff_fffc);
    const pieces = [[6, 'ghi', FIN], [0, 'ab', 0], [0, 'ab', 0], [1, 'bcdefg', 0]] as const; // prettier-ignore
    for (const [offset, text, flag] of pieces) {
      guest.sendTcp({ sequence: ours + offset, acknowledged: theirs, flags: ACK | flag, data: Buffer.from(text) });
    }
    expect(guest.segments().map(({ acknowledged }) => distance(ours, acknowledged))).toEqual([0, 2, 2, 10]);
    expect([Buffer.concat(stream.written).toString(), stream.ended]).toEqual(['abcdefghi', true]);
  });

  test("keeps within the guest's window and segment size, and repairs a loss at the third duplicate or in time", () => {
    const guest = new FakeGuest();
    const { stream, ours, theirs } = guest.connect(100, 3000);
    stream.emit('data', Buffer.alloc(9000));
    expect(placesOf(guest.segments(), theirs)).toEqual([[0, 1000], [1000, 1000], [2000, 1000]]); // prettier-ignore
    for (const wanted of [[], [], [[0, 1000]]]) {
      guest.sendTcp({ sequence: ours, acknowledged: theirs, window: 3000 });
      expect(placesOf(guest.segments(), theirs)).toEqual(wanted);
    }
    vi.advanceTimersToNextTimer();
    expect(placesOf(guest.segments(), theirs)).toEqual([[0, 1000]]);
  });

  test('holds back the host while the guest does not read, and probes its window', () => {
    const guest = new FakeGuest();
    const { stream, ours, theirs } = guest.connect(100, 0);
    stream.emit('data', Buffer.alloc(BUFFER_BYTES));
    vi.advanceTimersToNextTimer();
    expect([stream.paused, placesOf(guest.segments(), theirs)]).toEqual([true, [[-1, 1]]]);
    for (const taken of [0, 1000]) guest.sendTcp({ sequence: ours, acknowledged: theirs + taken });
    expect(stream.paused).toBe(false);
  });

  test('holds back the guest while the host does not read, even a guest that ignores the window', () => {
    const guest = new FakeGuest();
    const { stream, ours, theirs } = guest.connect();
    const data = Buffer.alloc(32_768);
    for (let sent = 0; sent < 2 * BUFFER_BYTES; sent += data.length) {
      guest.sendTcp({ sequence: ours + sent, acknowledged: theirs, data });
    }
    expect([stream.writableLength, guest.segments().at(-1)?.window]).toEqual([BUFFER_BYTES, 0]);
    stream.drain();
    expect(guest.segments()).toMatchObject([{ window: 0xffff }]);
  });

  test('carries the answer after the guest has ended its side, and is then forgotten', () => {
    const guest = new FakeGuest();
    const { stream, ours, theirs } = guest.connect();
    guest.sendTcp({ sequence: ours, acknowledged: theirs, flags: ACK | FIN });
    stream.emit('data', Buffer.from('late'));
    stream.emit('end');
    expect(guest.segments().map(({ flags, data }) => `${data}${flags & FIN ? '.' : ''}`)).toEqual(['', 'late', '.']);
    guest.sendTcp({ sequence: ours + 1, acknowledged: theirs + 5 });
    expect([guest.network.sessions.saveSession().length, vi.getTimerCount(), stream.fate]).toEqual([0, 0, undefined]);
  });

  test('passes on a reset, but not one from outside the window', () => {
    const guest = new FakeGuest();
    const { stream, ours } = guest.connect();
    guest.sendTcp({ sequence: ours + 1e6, flags: RST });
    expect(stream.fate).toBeUndefined();
    guest.sendTcp({ sequence: ours, flags: RST });
    expect(stream.fate).toBe('reset');
  });
});

test('connections past the limit are refused, from either side', async () => {
  const guest = new FakeGuest();
  await guest.network.forwards.match([{ protocol: 'tcp', hostPort: 8080, guestPort: 80 }]);
  for (let port = 1; port <= MAX_CONNECTIONS + 1; port++) guest.sendTcp({ flags: SYN, from: { address: GUEST, port } });
  const caller = new FakeStream();
  guest.host.listeners.get(8080)!(caller);
  expect([guest.host.streams.length, caller.fate]).toEqual([MAX_CONNECTIONS, 'destroyed']);
  expect(guest.segments()).toMatchObject([{ flags: RST | ACK, to: { port: MAX_CONNECTIONS + 1 } }]);
});

test('a caller waits for a guest that is starting, but not for ever', async () => {
  const guest = new FakeGuest();
  await guest.network.forwards.match([{ protocol: 'tcp', hostPort: 8080, guestPort: 80 }]);
  const caller = new FakeStream();
  guest.host.listeners.get(8080)!(caller);
  let seconds = 0;
  for (; !caller.fate && seconds < 1000; seconds++) {
    for (const call of guest.segments()) expect(call).toMatchObject({ flags: SYN, to: { address: GUEST, port: 80 } });
    vi.advanceTimersByTime(1000);
  }
  expect([caller.fate, seconds > 100]).toEqual(['reset', true]);
});

test('a loaded session resets its connections at the number that the guest expects, and opens none', () => {
  const saved = new FakeGuest();
  const { ours, theirs } = saved.connect();
  const guest = new FakeGuest();
  guest.network.sessions.loadSession(saved.network.sessions.saveSession());
  expect(placesOf(guest.segments(), theirs)).toEqual([[-1, 1]]);
  guest.sendTcp({ sequence: ours, acknowledged: theirs + 500 });
  expect([guest.segments(), guest.host.streams]).toMatchObject([[{ flags: RST, sequence: (theirs + 500) >>> 0 }], []]);
  expect([Uint8Array.of(9), Uint8Array.of(1, 2, 3)].map(guest.network.sessions.acceptsSession)).toEqual([false, false]);
});
