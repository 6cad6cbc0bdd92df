import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { LOOPBACK } from '../../host/network/addresses';
import { DEFAULT_NETWORK, type Forward } from '../../host/network/settings';
import { compileBareMetal, SLEEP, startMachine } from '../support';

const tcp = (hostPort: number, guestPort: number): Forward => ({ protocol: 'tcp', hostPort, guestPort });

async function isListening(port: number) {
  const socket = connect(port, LOOPBACK);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

async function start(mode: 'restricted' | 'none', forwards: Forward[]) {
  const network = { ...DEFAULT_NETWORK, mode, forwards };
  return startMachine({ memory: '4M', kernel: await compileBareMetal(SLEEP), network });
}

test('forwarded ports change while the machine runs, and those that stay keep their ports', async () => {
  const { machine, notices } = await start('restricted', [tcp(0, 23), tcp(0, 80)]);
  const [telnet, web] = await machine.request('forwards');
  const udp: Forward = { protocol: 'udp', hostPort: 0, guestPort: 53 };
  const [added, kept] = await machine.request('setForwards', [udp, tcp(0, 80)]);
  expect(kept).toEqual(web);
  expect(notices.at(-1)).toBe(`UDP port ${added.hostPort} leads to the guest's port 53`);
  expect([await isListening(telnet.hostPort), await isListening(web.hostPort)]).toEqual([false, true]);

  const moved = [tcp(web.hostPort, 8080), { ...added, guestPort: 69 }];
  const twice = [machine.request('setForwards', moved), machine.request('setForwards', moved)];
  expect(await Promise.all(twice)).toEqual([moved, moved]);
});

test('a port that is in use is named, and the others are forwarded all the same', async () => {
  const server = createServer().listen(0, LOOPBACK);
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const { machine } = await start('restricted', []);
  const wanted = [tcp(port, 23), tcp(0, 80)];
  await expect(machine.request('setForwards', wanted)).rejects.toThrow(`cannot forward TCP port ${port}`);
  expect(await machine.request('forwards')).toMatchObject([{ guestPort: 80 }]);
  await new Promise((done) => server.close(done));
  expect(await machine.request('setForwards', wanted)).toMatchObject([{ hostPort: port }, { guestPort: 80 }]);
});

test('a machine with no network refuses a forward', async () => {
  const { machine } = await start('none', []);
  await expect(machine.request('setForwards', [tcp(0, 80)])).rejects.toThrow('no network');
  expect(await machine.request('setForwards', [])).toEqual([]);
});
