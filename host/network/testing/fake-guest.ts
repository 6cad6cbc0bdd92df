import { onTestFinished } from 'vitest';
import { GUEST, parseAddress } from '../addresses';
import { buildIp, type Packet, parseIp } from '../packets/ip';
import { buildTcp, FLAG, NO_DATA, parseTcp, type Segment } from '../packets/tcp';
import { buildUdp, parseUdp } from '../packets/udp';
import { DEFAULT_NETWORK, type NetworkSettings } from '../settings';
import type { UploadLoss } from '../tcp/uploads';
import { UserNetwork } from '../user-network';
import { FakeHost } from './fake-host';

export const FAR_AWAY = '192.0.2.1';

export const hex = (text: string) => Buffer.from(text.replace(/\s/g, ''), 'hex');
export const endpoint = (address: string, port: number) => ({ address: parseAddress(address), port });

export function framesOf(packet: Packet, id = 1) {
  return buildIp(packet, id).map((piece) => Buffer.concat([hex('52550a000202 525400123456 0800'), piece]));
}

/** The guest's end of the cable, on a network that has no real host. */
export class FakeGuest {
  readonly host = new FakeHost();
  readonly network: UserNetwork;
  readonly losses: UploadLoss[] = [];

  constructor(settings: Partial<NetworkSettings> = {}) {
    const setup = { settings: { ...DEFAULT_NETWORK, ...settings }, mac: '52:54:00:12:34:56', onFrame() {} };
    this.network = new UserNetwork({ ...setup, host: this.host, onLoss: (loss) => this.losses.push(loss) });
    onTestFinished(() => this.network.close());
  }

  send(packet: Packet) {
    for (const frame of framesOf(packet)) this.network.transmit(frame);
  }

  sendUdp(address: string, port: number, data: Buffer | string, fromPort = 1000) {
    this.send(
      buildUdp({ from: { address: GUEST, port: fromPort }, to: endpoint(address, port), data: Buffer.from(data) }),
    );
  }

  /** By default, an acknowledgement from port 1000 to a web server far away. */
  sendTcp(fields: Partial<Segment>) {
    const ends = { from: { address: GUEST, port: 1000 }, to: endpoint(FAR_AWAY, 80) };
    this.send(
      buildTcp({ ...ends, sequence: 0, acknowledged: 0, flags: FLAG.ACK, window: 0xffff, data: NO_DATA, ...fields }),
    );
  }

  frames() {
    const frames = [];
    for (let frame; (frame = this.network.receive());) frames.push(Buffer.from(frame));
    return frames;
  }

  packets = () => this.frames().map((frame) => parseIp(frame.subarray(14))!);
  segments = () => this.packets().map((packet) => parseTcp(packet)!);
  datagrams = () => this.packets().map((packet) => parseUdp(packet)!);

  /** Shakes hands. `ours` and `theirs` are the sequence numbers of each side's first byte. */
  connect(ours = 100, window = 0xffff) {
    this.sendTcp({ flags: FLAG.SYN, sequence: ours - 1, segmentSize: 1000 });
    const stream = this.host.streams.at(-1)!;
    stream.emit('connect');
    const theirs = (this.segments()[0].sequence + 1) >>> 0;
    this.sendTcp({ sequence: ours, acknowledged: theirs, window });
    return { stream, ours, theirs };
  }
}
