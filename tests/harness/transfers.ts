/** Sends random bytes into a guest's memory and out again, and throws unless the checksums at both ends agree. */
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import type { GuestConsole } from './guest-console';

const IN_GUEST = '/tmp/payload';
const COPY = 'dd bs=256k status=none';

/** Seconds, by the host's clock. The checksums are not timed. */
export interface RoundTrip {
  readonly toGuest: number;
  readonly toHost: number;
}

/** `folder` is the one that the guest has at /mnt/host. */
export async function throughFolder(guest: GuestConsole, folder: string, size: number): Promise<RoundTrip> {
  const payload = randomBytes(size);
  const [sent, returned] = [join(folder, 'sent'), join(folder, 'returned')];
  await writeFile(sent, payload);
  const toGuest = await timed(() => guest.output(`${COPY} if=/mnt/host/sent of=${IN_GUEST}`));
  const toHost = await timed(() => guest.output(`${COPY} if=${IN_GUEST} of=/mnt/host/returned`));
  await compare(guest, payload, await readFile(returned));
  await Promise.all([rm(sent), rm(returned)]);
  return { toGuest, toHost };
}

/** The guest must be allowed to reach the host's loopback. */
export async function overTcp(guest: GuestConsole, size: number): Promise<RoundTrip> {
  const payload = randomBytes(size);
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  async function exchange(file: string, talk: (socket: Socket) => Socket): Promise<Buffer> {
    const heard = once(server, 'connection').then(([socket]) => buffer(talk(socket)));
    const command = `nc 10.0.2.2 ${(server.address() as AddressInfo).port} -e ${COPY} ${file}`;
    return (await Promise.all([heard, guest.output(command)]))[0];
  }
  try {
    await guest.output('await-network');
    let returned: Buffer = Buffer.alloc(0);
    const toGuest = await timed(() => exchange(`of=${IN_GUEST}`, (socket) => socket.end(payload)));
    const toHost = await timed(async () => (returned = await exchange(`if=${IN_GUEST}`, (socket) => socket)));
    await compare(guest, payload, returned);
    return { toGuest, toHost };
  } finally {
    server.close();
  }
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

async function compare(guest: GuestConsole, sent: Buffer, returned: Buffer): Promise<void> {
  const [wanted, back] = [sent, returned].map((bytes) => createHash('md5').update(bytes).digest('hex'));
  const [there] = (await guest.output(`md5sum ${IN_GUEST} && rm ${IN_GUEST}`)).split(' ');
  if (there !== wanted || back !== wanted) throw new Error(`Sent ${wanted}; the guest had ${there}; ${back} came back`);
}
