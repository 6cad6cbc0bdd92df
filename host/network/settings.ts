import type { z } from 'zod';
import type { forwardSchema, networkSchema } from './schema';

export const HIGHEST_PORT = 65535;
const MAX_FORWARDS = 64;
/** As a host port: whichever is free. */
export const ANY_PORT = 0;
export const NETWORK_MODES = ['user', 'restricted', 'none'] as const;

export type Forward = z.output<typeof forwardSchema>;

export type NetworkSettings = z.output<typeof networkSchema>;

export const DEFAULT_NETWORK: NetworkSettings = { mode: 'user', allowHostLoopback: false, forwards: [] };

export interface NetworkOptions {
  readonly net?: NetworkSettings['mode'];
  readonly forward?: readonly Forward[];
  readonly allowHostLoopback?: boolean;
}

/** Reads `[tcp:|udp:]HOSTPORT:GUESTPORT`. */
export function parseForward(text: string): Forward {
  const match = /^(?:(tcp|udp):)?(\d+):(\d+)$/i.exec(text.trim());
  if (!match) throw new Error('Give HOSTPORT:GUESTPORT, such as 8080:80 or udp:5353:53.');
  return {
    protocol: match[1]?.toLowerCase() === 'udp' ? 'udp' : 'tcp',
    hostPort: parsePort(match[2], 'host', ANY_PORT),
    guestPort: parsePort(match[3], 'guest', 1),
  };
}

/** Lays the command line's options over a machine's own settings. Forwards add to the machine's. */
export function applyNetworkOptions(settings: NetworkSettings, options: NetworkOptions): NetworkSettings {
  const { net: mode = settings.mode, forward = [], allowHostLoopback = settings.allowHostLoopback } = options;
  if (mode === 'none' && (forward.length > 0 || options.allowHostLoopback)) {
    const option = forward.length > 0 ? '--forward' : '--allow-host-loopback';
    throw new Error(`${option} needs a network card, and this machine has none: use --net user`);
  }
  const forwards = [...settings.forwards, ...forward];
  const fault = faultIn(forwards);
  if (fault !== undefined) throw new Error(fault);
  return { mode, allowHostLoopback, forwards };
}

function parsePort(digits: string, side: string, lowest: number): number {
  const port = Number(digits);
  if (port >= lowest && port <= HIGHEST_PORT) return port;
  throw new Error(`The ${side} port must be from ${lowest} to ${HIGHEST_PORT}.`);
}

export function faultIn(forwards: readonly Forward[]): string | undefined {
  if (forwards.length > MAX_FORWARDS) return `at most ${MAX_FORWARDS} ports can be forwarded`;
  const taken = new Set<string>();
  for (const { protocol, hostPort } of forwards) {
    const name = `${protocol.toUpperCase()} port ${hostPort}`;
    if (hostPort !== ANY_PORT && taken.has(name)) return `the host's ${name} is forwarded twice`;
    taken.add(name);
  }
  return undefined;
}
