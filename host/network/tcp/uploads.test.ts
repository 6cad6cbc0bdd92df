import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { codeOf } from '../../errors';
import { LOOPBACK } from '../addresses';
import { FLAG } from '../packets/tcp';
import { SYSTEM_NETWORK } from '../system-network';
import { FakeGuest } from '../testing/fake-guest';

const SEGMENT = Buffer.alloc(1400);

/** Has the guest send to a real server that reads nothing, until the gateway's buffer is nearly full. */
async function upload({ finished }: { finished: boolean }) {
  const server = createServer({ pauseOnConnect: true }).listen(0, LOOPBACK);
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const guest = new FakeGuest();
  const stream = SYSTEM_NETWORK.connect(LOOPBACK, (server.address() as AddressInfo).port);
  Object.assign(guest.host, { connect: () => stream });
  guest.sendTcp({ flags: FLAG.SYN, sequence: -1 });
  const [socket] = (await once(server, 'connection')) as [Socket];
  onTestFinished(() => void socket.destroy());
  const acknowledged = await vi.waitFor(() => guest.segments()[0].sequence + 1, 60_000);
  let sent = 0;
  for (; stream.writableLength < 400_000; sent += SEGMENT.length) {
    guest.sendTcp({ sequence: sent, acknowledged, data: SEGMENT });
    if (guest.segments().length > 0) await nextTurn();
  }
  guest.sendTcp({ sequence: sent, acknowledged, flags: FLAG.ACK | (finished ? FLAG.FIN : 0) });

  /** Reads slowly, and talks back. */
  async function read() {
    let received = 0;
    try {
      for await (const bytes of socket) {
        received += bytes.length;
        if (received < sent) socket.write('more');
        await sleep(2);
      }
      return { received, end: 'clean' };
    } catch (error) {
      return { received, end: codeOf(error) };
    }
  }
  return { guest, sent, read };
}

test('a finished upload reaches a slow server whole, though the machine closes', async () => {
  const { guest, sent, read } = await upload({ finished: true });
  const closing = guest.network.close();
  await sleep(1500);
  expect(await read()).toEqual({ received: sent, end: 'clean' });
  await closing;
  expect(guest.losses).toEqual([]);
});

test.each(['is reset', 'forgets the connection'])('and so it does though the guest %s', async (what) => {
  const { guest, sent, read } = await upload({ finished: true });
  if (what === 'is reset') guest.network.sessions.loadSession(new Uint8Array());
  else guest.sendTcp({ sequence: sent + 1, flags: FLAG.RST });
  expect(await read()).toEqual({ received: sent, end: 'clean' });
});

test('one that is given up is reported, and the server sees a reset', async () => {
  const { guest, sent, read } = await upload({ finished: true });
  const closing = guest.network.close();
  guest.network.uploads.abandon();
  await closing;
  expect(guest.losses).toEqual([{ message: expect.stringMatching(/^port \d+ of 127\.0\.0\.1 did/), isFinished: true }]);
  const { received, end } = await read();
  expect([received < sent, end]).toEqual([true, expect.stringMatching(/ECONNRESET|EPIPE/)]);
});

test.runIf(process.platform === 'linux')('what was acknowledged of an unfinished one is delivered', async () => {
  const { guest, sent, read } = await upload({ finished: false });
  const [outcome] = await Promise.all([read(), guest.network.close()]);
  expect(outcome).toEqual({ received: sent, end: 'ECONNRESET' });
});
