import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, reasonOf } from '../../errors';
import { LOOPBACK, type NetworkSpec } from '../../machine-file/bridge-schema';
import { Connection } from './connection';
import type { Link, LinkOwner } from './link';

export const MOST_CLIENTS = 16;
const CONNECT_MILLISECONDS = 5000;
/** A guest that reads nothing for this long, though input waits, is taken to be deaf. */
const DEAF_MILLISECONDS = 500;

export function openNetwork(spec: NetworkSpec, owner: LinkOwner): Promise<Link> {
  return spec.connect ? call(spec, owner) : listen(spec, owner);
}

export function formatAddress(host: string, port: number): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

/** `address` is the numeric one that a listener is bound to. */
export function exposureWarning({ address, port }: Omit<AddressInfo, 'family'>, watchOnly = false): string | undefined {
  if (/^(::1$|(::ffff:)?127\.)/i.test(address)) return undefined;
  const prize = watchOnly ? 'can read all that the guest prints' : 'gets the guest’s port, which may be a root shell';
  return `Anyone who can reach ${formatAddress(address, port)} ${prize}, with no password and no encryption.`;
}

function reasonFor(host: string, error: unknown): string {
  const cause = error instanceof AggregateError ? error.errors[0] : error;
  return ['ENOTFOUND', 'EAI_AGAIN'].includes(codeOf(cause) ?? '') ? `no host is named ${host}` : reasonOf(cause);
}

function listeningProblem(host: string, port: number, error: unknown): string {
  const code = codeOf(error);
  if (code === 'EADDRINUSE') return `TCP port ${port} is already in use on ${host}. Choose another port.`;
  if (code === 'EACCES') return `You may not listen on TCP port ${port}. Choose one above 1023.`;
  if (code === 'EADDRNOTAVAIL') return `Cannot listen on ${host}: it is not an address of this computer.`;
  return `Cannot listen on ${formatAddress(host, port)}: ${reasonFor(host, error)}.`;
}

async function listen({ kind, host = LOOPBACK, port, watchOnly }: NetworkSpec, owner: LinkOwner): Promise<Link> {
  const connections = new Set<Connection>();
  const clients = new Set<Connection>();
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    if (clients.size < MOST_CLIENTS) admit(socket);
    else void admitIfRoomComes(socket);
  });

  function admit(socket: Socket): void {
    const connection = new Connection(socket, { protocol: kind, role: 'server', owner });
    connections.add(connection);
    owner.setPeers(clients.add(connection).size);
    void connection.hungUp.then(() => clients.delete(connection) && owner.setPeers(clients.size));
    void connection.closed.then(() => connections.delete(connection));
  }

  /** That a client has left cannot be seen behind its unread input, which a deaf guest may leave so for ever. */
  async function admitIfRoomComes(socket: Socket): Promise<void> {
    socket.on('error', () => undefined);
    const taken = owner.inputTaken();
    await sleep(DEAF_MILLISECONDS);
    if (socket.destroyed || !server.listening) return void socket.destroy();
    const [fullest] = [...clients].sort((first, second) => second.waitingBytes - first.waitingBytes);
    if (clients.size === MOST_CLIENTS && fullest.waitingBytes > 0 && owner.inputTaken() === taken) {
      clients.delete(fullest);
      fullest.drop();
      owner.warn('Dropped a client and its input, which the guest was not reading, to make room for a new one.');
    }
    if (clients.size < MOST_CLIENTS) admit(socket);
    else socket.destroy();
  }

  try {
    // Where `localhost` is ::1 first, a client that asks for 127.0.0.1 would find nothing.
    await once(server.listen(port, host.toLowerCase() === 'localhost' ? LOOPBACK : host), 'listening');
  } catch (error) {
    throw new Error(listeningProblem(host, port, error), { cause: error });
  }
  server.on('error', (error) => owner.warn(`Cannot accept a client: ${reasonOf(error)}.`));
  const bound = server.address() as AddressInfo;
  return {
    address: formatAddress(bound.address, bound.port),
    warning: exposureWarning(bound, watchOnly),
    close: async () => {
      server.close();
      await Promise.all([...connections].map((connection) => connection.close()));
    },
  };
}

async function dial(host: string, port: number): Promise<Socket> {
  const socket = connect({ host, port, autoSelectFamily: true });
  const timer = setTimeout(() => socket.destroy(new Error('it does not answer')), CONNECT_MILLISECONDS);
  try {
    await once(socket, 'connect');
    // Calling a free local port again and again ends with the system picking it as the caller's own.
    if (socket.localPort === port && socket.localAddress === socket.remoteAddress) throw new Error('nothing listens');
    return socket;
  } catch (error) {
    socket.destroy();
    throw new Error(`Cannot connect to ${formatAddress(host, port)}: ${reasonFor(host, error)}.`, { cause: error });
  } finally {
    clearTimeout(timer);
  }
}

async function call({ kind, host = LOOPBACK, port }: NetworkSpec, owner: LinkOwner): Promise<Link> {
  const address = formatAddress(host, port);
  const connection = new Connection(await dial(host, port), { protocol: kind, role: 'client', owner });
  void connection.hungUp.then(() => owner.lose(`${address} hung up.`));
  owner.setPeers(1);
  return { address, close: () => connection.close() };
}
