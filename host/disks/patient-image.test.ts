import { expect, test, vi } from 'vitest';
import { MIB } from '../sizes';
import { PatientImage } from './patient-image';

function failure(code) {
  return Object.assign(new Error(code), { code });
}

/** As a network's file system: it takes every write, and drops them all at a flush that fails. */
function setUp(size = 8) {
  const host = { lasting: new Uint8Array(size), cached: new Uint8Array(size), refuses: {} };
  const beneath = {
    read: (offset, into) => into.set(host.cached.subarray(offset, offset + into.length)),
    write(offset, bytes) {
      if (host.refuses.write) throw failure(host.refuses.write);
      host.cached.set(bytes, offset);
    },
    flush() {
      if (!host.refuses.flush) return host.lasting.set(host.cached);
      host.cached.set(host.lasting);
      throw failure(host.refuses.flush);
    },
    rangesInUse: async () => [[4, 5]],
  };
  const waited = vi.fn();
  const image = new PatientImage(beneath, waited);
  const content = (offset = 0, into = new Uint8Array(size)) => (image.read(offset, into), [...into]);
  return { host, image, waited, content };
}

test.each(['ENOSPC', 'EDQUOT'])('writes that get %s wait in order, and are read back meanwhile', async (code) => {
  const { host, image, waited, content } = setUp();
  const buffer = Uint8Array.of(1, 1, 1);
  host.refuses = { write: code };
  image.write(1, buffer);
  host.refuses = {};
  image.write(3, buffer.fill(2));
  image.flush();
  expect(waited).toHaveBeenCalled();
  expect(content()).toEqual([0, 1, 1, 2, 2, 2, 0, 0]);
  expect(content(2, new Uint8Array(2))).toEqual([1, 2]);
  expect((await image.rangesInUse()).join(' ')).toBe('1,4 3,6 4,5');
  image.catchUp();
  expect([image.isWaiting, ...host.lasting]).toEqual([false, 0, 1, 1, 2, 2, 2, 0, 0]);
});

test('the writes that a full flush has dropped are made again', () => {
  const { host, image, content } = setUp(2);
  image.write(0, Uint8Array.of(7));
  host.refuses = { flush: 'ENOSPC' };
  image.flush();
  image.catchUp();
  expect([image.isWaiting, ...content()]).toEqual([true, 7, 0]);
  host.refuses = {};
  image.catchUp();
  expect([image.isWaiting, ...host.lasting]).toEqual([false, 7, 0]);
});

test('a flush that has dropped too much to make again fails, as any other error does', () => {
  const { host, image } = setUp(17 * MIB);
  image.write(0, new Uint8Array(17 * MIB));
  host.refuses = { flush: 'ENOSPC', write: 'EIO' };
  expect(() => image.flush()).toThrow('ENOSPC');
  expect(() => image.write(0, Uint8Array.of(1))).toThrow('EIO');
  expect(image.isWaiting).toBe(false);
});
