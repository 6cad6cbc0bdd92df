import { readFile } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { NOTHING_IN_TRANSIT, type Transit } from './transit';

const TABLES = ['/proc/net/tcp', '/proc/net/tcp6'];
/** A row's two ports, and its queues for sending and receiving. */
const ROW = /^ *\d+: \w+:(\w{4}) \w+:(\w{4}) \w\w (\w{8}):(\w{8}) /gm;

/** As much of a socket or a standard stream as is looked at. */
export interface TransitStream {
  readonly writableLength: number;
  readonly writableEnded?: boolean;
  readonly readableEnded?: boolean;
  readonly destroyed?: boolean;
  readonly localPort?: number;
  readonly remotePort?: number;
}

type Queues = Map<string, { unsent: number; unread: number }>;

let nextReading: Promise<Queues> | undefined;

/** Node cannot ask a socket what the kernel still holds. Linux lists it, and other systems give an empty table. */
function readQueues(): Promise<Queues> {
  // Callers share a reading, but only one that has yet to begin.
  return (nextReading ??= nextTurn().then(async () => {
    nextReading = undefined;
    const tables = await Promise.all(TABLES.map((table) => readFile(table, 'latin1').catch(() => '')));
    const queues: Queues = new Map();
    for (const [, ...fields] of tables.join('').matchAll(ROW)) {
      const [local, remote, unsent, unread] = fields.map((field) => Number.parseInt(field, 16));
      queues.set(`${local} ${remote}`, { unsent, unread });
    }
    return queues;
  }));
}

/** `writableLength` falls only when a whole write is done, which for a slow reader may take minutes. */
function heldByNode(stream: TransitStream): number {
  const { _handle: handle } = stream as { _handle?: { writeQueueSize?: number } };
  return stream.writableLength + (handle?.writeQueueSize ?? 0);
}

/**
 * What was written to a stream and is not yet read. A socket that is closed throws away what its kernel has not sent,
 * as soon as the peer sends anything more.
 */
export async function transitOf(stream: TransitStream): Promise<Transit> {
  if (stream.destroyed) return NOTHING_IN_TRANSIT;
  const { localPort, remotePort } = stream;
  const held = heldByNode(stream);
  if (remotePort === undefined) return { isAtRisk: held > 0, remaining: held };
  const queues = await readQueues();
  // The end of a stream counts as a byte.
  const bytesIn = (queue = 0): number => Math.max(0, queue - Number(stream.writableEnded ?? false));
  const unsent = bytesIn(queues.get(`${localPort} ${remotePort}`)?.unsent);
  const unread = bytesIn(queues.get(`${remotePort} ${localPort}`)?.unread);
  return { isAtRisk: held > 0 || (unsent > 0 && !stream.readableEnded), remaining: held + unsent + unread };
}
