import dns from 'dns-packet';
import { describe, expect, test, vi } from 'vitest';
import { formatAddress, GUEST, parseAddress } from './addresses';
import { MAX_WAITING_FRAMES } from './link';
import { MAX_PENDING_QUERIES } from './name-server';
import { FLAG } from './packets/tcp';
import { buildUdp } from './packets/udp';
import { endpoint, FakeGuest, FAR_AWAY, framesOf, hex } from './testing/fake-guest';
import { MAX_UDP_SOCKETS } from './udp-relay';

const ping = (address: string) => ({
  ...{ source: GUEST, destination: parseAddress(address), protocol: 1 },
  payload: hex('0800 f7fd 0001 0001'),
});

describe('the gateway', () => {
  test('answers ARP for its own addresses alone (RFC 826)', () => {
    const guest = new FakeGuest();
    for (const asked of ['0a00020f', '0a000202', '0a000209']) {
      guest.network.transmit(
        hex(`ffffffffffff 525400123456 0806 0001080006040001 525400123456 0a00020f 000000000000 ${asked}`),
      );
    }
    const reply = '525400123456 52550a000202 0806 0001080006040002 52550a000202 0a000202 525400123456 0a00020f';
    expect(guest.frames()).toEqual([hex(reply + '00'.repeat(18))]);
  });

  test('answers a ping, and says that it cannot pass one on (RFC 792)', () => {
    const guest = new FakeGuest();
    for (const address of ['10.0.2.2', FAR_AWAY]) guest.send(ping(address));
    const [reply, refusal] = guest.packets().map(({ payload }) => payload);
    expect([reply, refusal.subarray(0, 2)]).toEqual([hex('0000 fffd 0001 0001'), hex('0301')]);
  });

  test('keeps only so many frames for a guest that takes none', () => {
    const guest = new FakeGuest();
    for (let count = 0; count < MAX_WAITING_FRAMES + 10; count++) guest.send(ping('10.0.2.2'));
    expect(guest.frames()).toHaveLength(MAX_WAITING_FRAMES);
  });

  test('drops a datagram that has any bit wrong, or is cut short', () => {
    const guest = new FakeGuest();
    const [sound] = framesOf(
      buildUdp({ from: { address: GUEST, port: 9 }, to: endpoint(FAR_AWAY, 9), data: hex('0102') }),
    );
    for (let at = 0; at < sound.length; at++) {
      guest.network.transmit(sound.subarray(0, at));
      if (at >= 12) guest.network.transmit(sound.map((byte, index) => (index === at ? byte ^ 0x10 : byte)));
    }
    expect([guest.host.sockets, guest.frames()]).toEqual([[], []]);
    guest.network.transmit(sound);
    expect(guest.host.sockets).toHaveLength(1);
  });

  test.each([
    { asked: 'DISCOVER with an OFFER', options: '350101', type: 2, address: '10.0.2.15' },
    { asked: 'REQUEST with an ACK', options: '350103 32040a00020f', type: 5, address: '10.0.2.15' },
    { asked: 'REQUEST for another address with a NAK', options: '350103 32040a000263', type: 6, address: '0.0.0.0' },
  ])('answers a DHCP $asked (RFC 2131)', ({ options, type, address }) => {
    const guest = new FakeGuest();
    guest.sendUdp('255.255.255.255', 67, hex(`01010600 cafef00d ${'00'.repeat(228)} 63825363 ${options} ff`), 68);
    const [{ data }] = guest.datagrams();
    expect([data.readUInt32BE(4), formatAddress(data.readUInt32BE(16))]).toEqual([0xcafe_f00d, address]);
    expect([...data.subarray(240, 243)]).toEqual([53, 1, type]);
  });
});

describe('where the guest may go', () => {
  const allowHostLoopback = true;
  test.each([
    [FAR_AWAY, {}, FAR_AWAY],
    [FAR_AWAY, { mode: 'restricted', allowHostLoopback }, undefined],
    ['10.0.2.2', {}, undefined],
    ['10.0.2.2', { allowHostLoopback }, '127.0.0.1'],
    ['10.0.2.3', { allowHostLoopback }, undefined],
    ['198.51.100.1', {}, undefined],
    ['198.51.100.1', { allowHostLoopback }, '198.51.100.1'],
    ['127.0.0.1', {}, undefined],
    ['127.9.9.9', {}, undefined],
    ['0.0.0.0', {}, undefined],
    ['169.254.7.7', { allowHostLoopback }, undefined],
    ['233.252.0.1', {}, undefined],
  ] as const)('%s with %j leads to %s', (address, settings, target) => {
    const guest = new FakeGuest(settings);
    guest.sendTcp({ flags: FLAG.SYN, to: endpoint(address, 80) });
    guest.sendUdp(address, 80, 'x');
    const reached = [...guest.host.streams, ...guest.host.sockets].map((each) => each.target);
    expect(reached).toEqual(target ? [`${target}:80`, target] : []);
  });
});

describe('UDP', () => {
  test('brings back what the address that was written to sends, from any port, and nothing else', () => {
    const guest = new FakeGuest();
    guest.sendUdp(FAR_AWAY, 69, 'ask');
    const [socket] = guest.host.sockets;
    socket.deliver(Buffer.from('stranger'), '192.0.2.99', 69);
    socket.deliver(Buffer.from('answer'), FAR_AWAY, 5000);
    expect(socket.sent).toEqual([`${FAR_AWAY}:69 ask`]);
    expect(guest.datagrams()).toEqual([
      { from: endpoint(FAR_AWAY, 5000), to: { address: GUEST, port: 1000 }, data: Buffer.from('answer') },
    ]);
  });

  test('puts fragments together in any order', () => {
    const guest = new FakeGuest();
    const data = Buffer.alloc(4000, 'abcdefg');
    const [first, second, third] = framesOf(
      buildUdp({ from: { address: GUEST, port: 9 }, to: endpoint(FAR_AWAY, 9), data }),
    );
    for (const frame of [third, first, first, second]) guest.network.transmit(frame);
    expect(guest.host.sockets[0].sent).toEqual([`${FAR_AWAY}:9 ${data}`]);
  });

  test('closes the oldest socket when there are too many', () => {
    const guest = new FakeGuest();
    for (let port = 1; port <= MAX_UDP_SOCKETS + 2; port++) guest.sendUdp(FAR_AWAY, 9, 'x', port);
    expect(guest.host.sockets.filter(({ closed }) => closed)).toEqual(guest.host.sockets.slice(0, 2));
  });

  test("lets a forward's caller be answered, but opens no other loopback port", async () => {
    const guest = new FakeGuest();
    await guest.network.forwards.match([{ protocol: 'udp', hostPort: 5353, guestPort: 1000 }]);
    guest.host.sockets[0].deliver(Buffer.from('call'), '127.0.0.1', 40_000);
    for (const port of [40_000, 40_001]) guest.sendUdp('10.0.2.2', port, 'reply');
    expect(guest.host.sockets.map(({ sent }) => sent)).toEqual([['127.0.0.1:40000 reply']]);
  });
});

describe('DNS', () => {
  const query = (type: 'A' | 'AAAA' = 'A') =>
    dns.encode({ type: 'query', id: 7, questions: [{ type, name: 'a.example' }] });
  const failing = (code: string) => () => Promise.reject(Object.assign(new Error(code), { code }));

  async function ask(guest: FakeGuest, message: Buffer) {
    guest.sendUdp('10.0.2.3', 53, message);
    await new Promise(setImmediate);
    return dns.decode(guest.datagrams()[0].data);
  }

  test("answers from the host's resolver, and gives no IPv6 address", async () => {
    expect(await ask(new FakeGuest(), query())).toMatchObject({
      id: 7,
      rcode: 'NOERROR',
      answers: [{ data: '192.0.2.7' }],
    });
    expect(await ask(new FakeGuest(), query('AAAA'))).toMatchObject({ rcode: 'NOERROR', answers: [] });
  });

  test.each([
    ['ENOTFOUND', 'NXDOMAIN'],
    ['EAI_AGAIN', 'SERVFAIL'],
  ])('passes %s on as %s', async (code, rcode) => {
    const guest = new FakeGuest();
    guest.host.resolve = failing(code);
    expect(await ask(guest, query())).toMatchObject({ rcode });
  });

  test('is refused on a restricted network', async () => {
    expect(await ask(new FakeGuest({ mode: 'restricted' }), query())).toMatchObject({ rcode: 'REFUSED', answers: [] });
  });

  test('has only so many queries under way', () => {
    const guest = new FakeGuest();
    guest.host.resolve = vi.fn(() => new Promise<never>(() => {}));
    for (let count = 0; count < 100; count++) guest.sendUdp('10.0.2.3', 53, query());
    expect(guest.host.resolve).toHaveBeenCalledTimes(MAX_PENDING_QUERIES);
  });
});
