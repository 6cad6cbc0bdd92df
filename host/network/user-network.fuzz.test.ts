import dns from 'dns-packet';
import { afterEach, expect, test, vi } from 'vitest';
import { internetChecksum } from '../../core/devices/internet-checksum';
import { Seeded } from '../../core/testing/seeded';
import { GUEST, parseAddress } from './addresses';
import { parseIp, transportChecksum } from './packets/ip';
import { buildTcp, FLAG, parseTcp, type Segment } from './packets/tcp';
import { buildUdp } from './packets/udp';
import { MAX_CONNECTIONS } from './tcp/relay';
import { FakeGuest, FAR_AWAY, framesOf, hex } from './testing/fake-guest';
import { FakeStream } from './testing/fake-host';
import { MAX_UDP_SOCKETS } from './udp-relay';

const SEEDS = Number(process.env.TRENTE_FUZZ_SEEDS ?? 6);
const TARGETS = [FAR_AWAY, FAR_AWAY, '10.0.2.2', '10.0.2.3', '127.0.0.1', '0.0.0.0', '255.255.255.255'].map(
  parseAddress,
);
const QUERY = dns.encode({ type: 'query', questions: [{ type: 'A', name: 'a.example' }] });
const DISCOVER = hex(`01010600 ${'00'.repeat(232)} 63825363 350101 32040a00020f ff`);
const { ACK, FIN, RST, SYN } = FLAG;

/** A sound packet. Most segments answer the last one heard, so that connections get far. */
function packetOf(random: Seeded, heard: Segment | undefined) {
  const from = { address: GUEST, port: random.below(6) };
  const to = { address: random.pick(TARGETS), port: random.pick([0, 53, 67, 80]) };
  const data = Buffer.from(random.bytes(random.pick([0, 0, 1, 40, 40, 3000])));
  const slip = () => (random.below(4) ? 0 : random.value());
  const options = { window: random.value() & 0xffff, segmentSize: random.value() & 0xffff, data };
  const kind = random.below(8);
  if (kind === 0)
    return { source: GUEST, destination: to.address, protocol: random.pick([1, 6, 17, 99]), payload: data };
  if (kind <= 2) return buildUdp({ from, to, data: random.pick([QUERY, DISCOVER, data]) });
  if (kind === 3 || !heard)
    return buildTcp({ from, to, sequence: random.long(), acknowledged: 0, flags: SYN, ...options });
  return buildTcp({
    ...{ from: heard.to, to: heard.from, ...options },
    sequence: heard.acknowledged + slip(),
    acknowledged: heard.sequence + (heard.flags & (SYN | FIN) ? 1 : heard.data.length) + slip(),
    flags: random.pick([ACK, ACK, ACK, ACK, ACK | SYN, ACK | FIN, RST, random.below(256)]),
  });
}

/** Changes a few bytes, and mostly mends the checksums, which would else hide all that lies behind them. */
function damage(frame: Buffer, random: Seeded) {
  for (let count = random.below(4); count >= 0; count--)
    frame[random.below(random.pick([54, frame.length]))] = random.value();
  if (random.below(8) === 0) return frame.subarray(0, random.below(frame.length));
  frame.fill(0, 24, 26).writeUInt16BE(internetChecksum(frame.subarray(14, 34)), 24);
  const packet = parseIp(frame.subarray(14));
  const at = packet?.protocol === 6 ? 16 : 6;
  if (packet && packet.payload.length >= at + 2) {
    packet.payload.writeUInt16BE(0, at);
    packet.payload.writeUInt16BE(transportChecksum(packet), at);
  }
  return frame;
}

function disturbFromHost({ host, network }: FakeGuest, random: Seeded) {
  const stream = host.streams.at(-1 - random.below(2));
  const event = random.pick(['connect', 'connect', 'data', 'data', 'end', 'error']);
  if (stream && !stream.fate && !(event === 'data' && stream.paused))
    stream.emit(event, Buffer.alloc(1 + random.below(5000)));
  if (event === 'end') stream?.removeAllListeners('data').drain();
  if (random.below(20) === 0) host.listeners.get(8080)!(host.streams[host.streams.push(new FakeStream()) - 1]);
  if (random.below(20) === 0) vi.advanceTimersByTime(random.below(3000));
  if (random.below(200) > 0) return;
  const session = network.sessions.saveSession();
  session[random.below(session.length)] = random.value();
  if (network.sessions.acceptsSession(session)) network.sessions.loadSession(session);
}

afterEach(() => void vi.useRealTimers());

test.each(Array.from({ length: SEEDS }, (_, seed) => seed))(
  'damaged packets do no harm, with seed %i',
  async (seed) => {
    vi.useFakeTimers();
    const [random, guest] = [new Seeded(seed), new FakeGuest()];
    const { host, network } = guest;
    await network.forwards.match([{ protocol: 'tcp', hostPort: 8080, guestPort: 80 }]);
    let heard: Segment | undefined;
    for (let turn = 0; turn < 3000; turn++) {
      for (const frame of framesOf(packetOf(random, heard), random.below(3))) {
        network.transmit(random.below(3) ? frame : damage(frame, random));
      }
      if (random.below(2)) disturbFromHost(guest, random);
      await undefined;
      for (const frame of guest.frames()) {
        const packet = parseIp(frame.subarray(14));
        if (frame.length > 1514 || !(packet || frame[13] === 6))
          expect.fail(`A malformed frame: ${frame.toString('hex')}`);
        const segment = packet?.protocol === 6 ? parseTcp(packet) : undefined;
        if (segment && !(segment.flags & RST)) heard = segment;
      }
    }
    const targets = [...host.streams, ...host.sockets].map(({ target }) => target);
    expect(targets.filter((target) => /^(0|127|10\.0\.2|169\.254|22[4-9]|2[3-5]\d)\./.test(target))).toEqual([]);
    expect(host.streams.filter(({ fate, ended }) => !fate && !ended).length).toBeLessThanOrEqual(MAX_CONNECTIONS);
    expect(host.sockets.filter(({ closed }) => !closed).length).toBeLessThanOrEqual(MAX_UDP_SOCKETS);
    expect(host.streams.filter(({ written }) => written.length > 0).length, 'connections that got far').toBeGreaterThan(
      3,
    );
    network.close();
    expect(vi.getTimerCount()).toBe(0);
  },
);
