import { randomInt } from 'node:crypto';
import { GATEWAY, GUEST } from '../addresses';
import type { HostNetwork, Listener, Stream } from '../host-network';
import type { Link } from '../link';
import { buildTcp, FLAG, isOpening, resetFor, type Segment } from '../packets/tcp';
import type { Route } from '../routes';
import { Connection, type Ends, type Origin } from './connection';
import { probeFor, type Trace } from './traces';
import type { Uploads } from './uploads';

export const MAX_CONNECTIONS = 256;
/** The gateway's ports from which the guest is called. */
const CALLING_PORTS = { first: 49152, count: 16384 };
/** Those of lasting calls. A snapshot's connections are told apart by this alone. */
const LASTING_PORTS = { first: 48128, count: 1024 };

export type CallAnswer = 'accepted' | 'rejoined' | 'refused';

function isLasting({ remote: { address, port } }: Ends): boolean {
  return address === GATEWAY && port >= LASTING_PORTS.first && port < LASTING_PORTS.first + LASTING_PORTS.count;
}

function keyOf({ guest, remote }: Ends): string {
  return `${guest.address}:${guest.port} ${remote.address}:${remote.port}`;
}

/** Joins each TCP connection of the guest to one of the host's. */
export class TcpRelay {
  private readonly connections = new Map<string, Connection>();
  /** Connections of a loaded snapshot that the guest still believes in. */
  private readonly stale = new Map<string, Trace>();
  /** Goes round, so that the guest has long forgotten a port when it comes again. */
  private calls = randomInt(CALLING_PORTS.count);

  constructor(
    private readonly link: Link,
    private readonly host: HostNetwork,
    private readonly route: Route,
    private readonly uploads: Uploads,
  ) {}

  private get hasRoom(): boolean {
    return this.connections.size + this.uploads.size < MAX_CONNECTIONS;
  }

  get traces(): Trace[] {
    return [...[...this.connections.values()].map(({ trace }) => trace), ...this.stale.values()];
  }

  receive(segment: Segment): void {
    const ends = { guest: segment.from, remote: segment.to };
    const key = keyOf(ends);
    // The guest says it again, once the next lasting call has taken the connection up.
    if (this.stale.has(key) && isLasting(ends) && !(segment.flags & (FLAG.RST | FLAG.SYN))) return;
    this.stale.delete(key);
    const earlier = this.connections.get(key);
    if (earlier?.isSupersededBy(segment)) earlier.drop();
    const connection = this.connections.get(key);
    if (connection) return connection.receive(segment);
    const mayOpen = isOpening(segment) && segment.to.port !== 0 && this.hasRoom;
    const address = mayOpen ? this.route(segment.to.address) : undefined;
    if (address !== undefined) this.add(ends, this.host.connect(address, segment.to.port), { opening: segment });
    else if (!(segment.flags & FLAG.RST)) this.link.send(buildTcp(resetFor(segment)));
  }

  forward(hostPort: number, guestPort: number): Promise<Listener> {
    return this.host.listen(hostPort, (stream) => {
      if (this.hasRoom) this.add(this.freeEnds(guestPort), stream);
      else stream.destroy();
    });
  }

  /** A lasting call takes up the one that a loaded snapshot had to that port, if there is one. */
  async call(guestPort: number, stream: Stream, lasting: boolean): Promise<CallAnswer> {
    if (!this.hasRoom) {
      stream.destroy();
      return 'refused';
    }
    const isWanted = (trace: Trace): boolean => lasting && isLasting(trace) && trace.guest.port === guestPort;
    const trace = [...this.stale.values()].find(isWanted);
    if (trace) this.stale.delete(keyOf(trace));
    const ends = trace ?? this.freeEnds(guestPort, lasting ? LASTING_PORTS : CALLING_PORTS);
    if (!(await this.add(ends, stream, { trace }).opened)) return 'refused';
    return trace ? 'rejoined' : 'accepted';
  }

  /** For a guest that has been reset, or loaded with these connections. Callers that it never answered go on waiting. */
  restart(traces: readonly Trace[]): void {
    for (const connection of this.connections.values()) {
      if (connection.phase !== 'calling' || isLasting(connection.trace)) connection.drop();
    }
    this.stale.clear();
    for (const trace of traces) {
      this.stale.set(keyOf(trace), trace);
      if (!isLasting(trace)) this.link.send(buildTcp(probeFor(trace)));
    }
  }

  close(): void {
    for (const connection of this.connections.values()) connection.drop({ owed: true });
  }

  private freeEnds(guestPort: number, ports = CALLING_PORTS): Ends {
    for (;;) {
      const port = ports.first + (this.calls++ % ports.count);
      const ends = { guest: { address: GUEST, port: guestPort }, remote: { address: GATEWAY, port } };
      if (!this.connections.has(keyOf(ends))) return ends;
    }
  }

  private add(ends: Ends, stream: Stream, origin?: Origin): Connection {
    const key = keyOf(ends);
    const onClosed = (): void => void this.connections.delete(key);
    const connection = new Connection(this.link, ends, stream, this.uploads, onClosed, origin);
    this.connections.set(key, connection);
    return connection;
  }
}
