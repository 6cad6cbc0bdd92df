import { type BridgeSpec, LOOPBACK } from '../../machine-file/bridge-schema';
import type { BridgeStatus } from './bridge';
import { formatAddress } from './network';

const KINDS = { device: 'Serial device', pty: 'Pseudo-terminal', tcp: 'TCP', telnet: 'Telnet', file: 'Log file' };

export function titleOf(spec: BridgeSpec): string {
  if (spec.kind !== 'tcp' && spec.kind !== 'telnet') return KINDS[spec.kind];
  return `${KINDS[spec.kind]} ${spec.connect ? 'client' : 'server'}`;
}

/** Such as "TCP server 127.0.0.1:4444", for the middle of a sentence. */
export function placeOf(spec: BridgeSpec, address = plannedAddress(spec)): string {
  const title = titleOf(spec).replace(/^[A-Z](?=[a-z])/, (capital) => capital.toLowerCase());
  return address === undefined ? title : `${title} ${address}`;
}

/** Where a bridge leads, as far as is known before it is open. */
export function plannedAddress(spec: BridgeSpec): string | undefined {
  if (spec.kind === 'pty') return spec.link;
  return 'path' in spec ? spec.path : formatAddress(spec.host ?? LOOPBACK, spec.port);
}

/** Clients come to such a bridge, and go. */
export function takesClients(spec: BridgeSpec): boolean {
  return spec.kind === 'pty' || ('port' in spec && !spec.connect);
}

export function describeState(spec: BridgeSpec, status: BridgeStatus): string {
  const { state, peers, hasHadPeer } = status;
  if (state === 'closed') return 'Closed';
  if (state === 'retrying') return 'Disconnected, trying again';
  if (status.holdsGuest) return 'The guest waits for the far end to read';
  if (status.waitsForGuest) return 'Waiting for the guest to read';
  if (state === 'waiting') return hasHadPeer ? 'The client hung up, waiting for another' : 'Waiting for a client';
  if (spec.kind === 'file') return 'Logging';
  return peers > 1 ? `${peers} clients connected` : 'Connected';
}
