/** Bridges with their far ends, for tests and benchmarks. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type BridgeSpec, LOOPBACK } from '../../../host/machine-file/bridge-schema';
import type { Bridge } from '../../../host/serial/bridges/bridge';
import { BridgeSet } from '../../../host/serial/bridges/bridge-set';
import { homeOf } from '../../../host/serial/bridges/home';
import type { SerialPorts } from '../../../host/serial/serial-ports';
import { compileBareMetal } from '../programs';
import { scratchFolder } from '../scratch';
import { FarEnd, openTerminal } from './far-end';
import { SocatPair } from './socat-pair';

export { FarEnd, openTerminal, TerminalConsole } from './far-end';
export { SocatPair };

export const TWO_WAY_KINDS = ['device', 'pty', 'tcp server', 'tcp client', 'telnet server', 'telnet client'] as const;
export type TwoWayKind = (typeof TWO_WAY_KINDS)[number];

const LOOK_MILLISECONDS = 10;
/** It only turns a hang into a failure. */
const PATIENCE_MILLISECONDS = 120_000;

/** A kernel for the virt board that echoes its console. */
export function compileEcho(): Promise<string> {
  return compileBareMetal(new URL('echo.S', import.meta.url));
}

export async function until(condition: () => unknown): Promise<void> {
  for (const end = Date.now() + PATIENCE_MILLISECONDS; !condition(); await sleep(LOOK_MILLISECONDS)) {
    if (Date.now() > end) throw new Error(`It never came true: ${condition}`);
  }
}

export function tcpPortOf({ status }: Bridge): number {
  return Number(status.address?.split(':').at(-1));
}

/** Bridges on a machine's ports, and all that was opened to reach them. */
export class BridgeRig {
  readonly folder = scratchFolder();
  readonly bridges: BridgeSet;
  private readonly cleanUps: (() => unknown)[] = [];

  constructor(ports: SerialPorts) {
    this.bridges = new BridgeSet(
      ports,
      homeOf(join(this.folder, 'machine.json'), () => ({})),
    );
  }

  /** Opens a bridge, and joins its far end. */
  async join(kind: TwoWayKind, more: Partial<BridgeSpec> = {}): Promise<{ bridge: Bridge; far: FarEnd }> {
    const [bridge, stream] = await this.open(kind, (spec) => this.bridges.add({ ...spec, ...more } as BridgeSpec));
    const far = this.farEnd(stream, kind.startsWith('telnet'));
    await until(() => bridge.status.state === 'connected');
    return { bridge, far };
  }

  farEnd(stream: Socket, isTelnet: boolean = false): FarEnd {
    this.cleanUps.push(() => stream.destroy());
    return new FarEnd(stream, isTelnet);
  }

  async pair(): Promise<SocatPair> {
    const pair = await new SocatPair().plug();
    this.cleanUps.push(() => pair.unplug());
    return pair;
  }

  async close(): Promise<void> {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) await cleanUp();
    await this.bridges.close();
  }

  private async open(kind: TwoWayKind, add: (spec: BridgeSpec) => Promise<Bridge>): Promise<[Bridge, Socket]> {
    if (kind === 'device') {
      const { adapter, terminal } = await this.pair();
      return [await add({ kind, path: adapter }), openTerminal(terminal)];
    }
    if (kind === 'pty') {
      const link = join(scratchFolder(), 'link');
      return [await add({ kind, link }), openTerminal(link)];
    }
    const protocol = kind.startsWith('tcp') ? 'tcp' : 'telnet';
    if (kind.endsWith('server')) {
      const bridge = await add({ kind: protocol, port: 0 });
      return [bridge, connect({ host: LOOPBACK, port: tcpPortOf(bridge), noDelay: true })];
    }
    const server = createServer({ noDelay: true }).listen(0, LOOPBACK);
    await once(server, 'listening');
    const { port } = server.address() as AddressInfo;
    const [bridge, [socket]] = await Promise.all([
      add({ kind: protocol, port, connect: true }),
      once(server, 'connection'),
    ]).finally(() => server.close());
    return [bridge, socket];
  }
}
