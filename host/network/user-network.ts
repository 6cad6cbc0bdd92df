import type { NetworkWire, SessionHolder } from '../../core/backends';
import { BROADCAST, GATEWAY, isOnLink, isOurs, NAME_SERVER } from './addresses';
import { answerDhcp, DHCP_PORT } from './dhcp';
import { Forwards } from './forwards';
import type { HostNetwork, Stream } from './host-network';
import { Link } from './link';
import { DNS_PORT, NameServer } from './name-server';
import { echoReply, isEchoRequest, unreachable } from './packets/icmp';
import { PROTOCOL, type Fragment } from './packets/ip';
import { parseTcp } from './packets/tcp';
import { buildUdp, parseUdp, type Datagram } from './packets/udp';
import { routeFor } from './routes';
import type { NetworkSettings } from './settings';
import { SYSTEM_NETWORK } from './system-network';
import { type CallAnswer, TcpRelay } from './tcp/relay';
import { decodeTraces, encodeTraces } from './tcp/traces';
import { type UploadLoss, Uploads } from './tcp/uploads';
import { UdpRelay } from './udp-relay';

export interface NetworkSetup {
  readonly settings: NetworkSettings;
  /** The address of the guest's card. */
  readonly mac: string;
  /** A frame has come for the guest, where none waited. May be called from inside `transmit`. */
  readonly onFrame: () => void;
  readonly onLoss?: (loss: UploadLoss) => void;
  /** In place of the host's own sockets and resolver. */
  readonly host?: HostNetwork;
}

/** The far end of the guest's cable: a gateway that stands in for the guest on the host's network. */
export class UserNetwork implements NetworkWire {
  readonly forwards = new Forwards(({ protocol, hostPort, guestPort }) => this[protocol].forward(hostPort, guestPort));
  readonly uploads: Uploads;
  readonly sessions: SessionHolder = {
    saveSession: () => encodeTraces(this.tcp.traces),
    acceptsSession: (session) => decodeTraces(session) !== undefined,
    loadSession: (session) => {
      this.link.clear();
      this.udp.clear();
      this.tcp.restart(decodeTraces(session) ?? []);
    },
  };
  private readonly link: Link;
  private readonly tcp: TcpRelay;
  private readonly udp: UdpRelay;
  private readonly names: NameServer;

  constructor({ settings, mac, onFrame, onLoss = () => undefined, host = SYSTEM_NETWORK }: NetworkSetup) {
    const route = routeFor(settings, host);
    this.link = new Link(mac, onFrame);
    this.uploads = new Uploads(onLoss);
    this.tcp = new TcpRelay(this.link, host, route, this.uploads);
    this.udp = new UdpRelay(this.link, host, route);
    this.names = new NameServer(settings.mode === 'user' ? host : undefined);
  }

  transmit(frame: Uint8Array): void {
    const packet = this.link.accept(Buffer.from(frame.buffer, frame.byteOffset, frame.length));
    if (packet?.protocol === PROTOCOL.udp) return this.takeUdp(packet);
    if (!packet || !isUnicast(packet)) return;
    if (packet.protocol === PROTOCOL.tcp) {
      const segment = parseTcp(packet);
      if (segment) this.tcp.receive(segment);
    } else if (packet.protocol !== PROTOCOL.icmp) {
      this.link.send(unreachable('protocol', packet));
    } else if (isEchoRequest(packet)) {
      // Only a privileged program could pass a ping on.
      this.link.send(isOurs(packet.destination) ? echoReply(packet) : unreachable('host', packet));
    }
  }

  receive(): Uint8Array | undefined {
    return this.link.takeFrame();
  }

  /** Joins a stream of this process to a TCP port of the guest. */
  call(guestPort: number, stream: Stream, lasting: boolean): Promise<CallAnswer> {
    return this.tcp.call(guestPort, stream, lasting);
  }

  /** Waits for the far ends to take what the guest has sent. */
  close(): Promise<void> {
    this.forwards.close();
    this.tcp.close();
    this.udp.clear();
    return this.uploads.finish();
  }

  private takeUdp(packet: Fragment): void {
    const datagram = parseUdp(packet);
    if (!datagram) return;
    const { address, port } = datagram.to;
    if (port === DHCP_PORT && (address === BROADCAST || address === GATEWAY)) {
      const reply = answerDhcp(datagram.data);
      if (reply) this.link.send(buildUdp(reply));
    } else if (isUnicast(packet)) {
      if (address === NAME_SERVER && port === DNS_PORT) void this.answerQuery(datagram);
      else if (!this.udp.send(datagram)) this.link.send(unreachable('port', packet));
    }
  }

  private async answerQuery({ from, to, data: query }: Datagram): Promise<void> {
    const data = await this.names.answer(query);
    if (data) this.link.send(buildUdp({ from: to, to: from, data }));
  }
}

const FIRST_MULTICAST = 0xe000_0000;

/** From the guest's own network, to one address that the gateway is or stands before. Nothing else gets an answer. */
function isUnicast({ source, destination }: Fragment): boolean {
  return isOnLink(source) && destination < FIRST_MULTICAST && (isOurs(destination) || !isOnLink(destination));
}

/** Resolves once every forward is listening. */
export async function openNetwork(setup: NetworkSetup): Promise<UserNetwork> {
  const network = new UserNetwork(setup);
  try {
    await network.forwards.match(setup.settings.forwards);
    return network;
  } catch (error) {
    await network.close();
    throw error;
  }
}
