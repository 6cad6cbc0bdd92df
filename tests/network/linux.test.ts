import dgram from 'node:dgram';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import net, { type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { MIB } from '../../host/sizes';
import { overTcp, throughFolder } from '../harness/transfers';
import { bootLinux, compile, scratchFolder, startTrente, trente, type WorkerGuest } from '../support';

const LOOPBACK = '127.0.0.1';
const UDP_ECHO = `
#include <netinet/in.h>
#include <stdio.h>
int main(void) {
  static char data[8192];
  struct sockaddr_in address = { .sin_family = AF_INET, .sin_port = htons(7) };
  socklen_t size = sizeof address;
  int echo = socket(AF_INET, SOCK_DGRAM, 0);
  bind(echo, (void *)&address, size);
  puts("listening");
  int length = recvfrom(echo, data, sizeof data, 0, (void *)&address, &size);
  return sendto(echo, data, length, 0, (void *)&address, size) != length;
}`;

const outside = scratchFolder();
const folder = join(outside, 'shared');
const inFolder = (name: string) => join(folder, name);
let guest: WorkerGuest;
let ports: { web: number; telnet: number; echo: number };

async function listening(server: net.Server) {
  await once(server.listen(0, LOOPBACK), 'listening');
  onTestFinished(() => void server.close());
  return (server.address() as AddressInfo).port;
}

const awaitListener = (port: number) => guest.output(`until netstat -ltn | grep -q ':${port} '; do sleep 0.1; done`);

beforeAll(async () => {
  fs.mkdirSync(folder);
  fs.writeFileSync(join(outside, 'secret'), 'not for the guest');
  const forwards = [
    { protocol: 'tcp' as const, hostPort: 0, guestPort: 80 },
    { protocol: 'tcp' as const, hostPort: 0, guestPort: 23 },
    { protocol: 'udp' as const, hostPort: 0, guestPort: 7 },
  ];
  guest = await bootLinux({
    memory: '48M',
    file: join(scratchFolder(), 'machine.json'),
    share: { path: folder, readOnly: false },
    network: { mode: 'restricted', allowHostLoopback: true, forwards },
  });
  const [web, telnet, echo] = (await guest.machine.request('forwards')).map(({ hostPort }) => hostPort);
  ports = { web, telnet, echo };
  await guest.output('await-network');
});

describe('the shared folder', () => {
  test('carries data both ways', () => expect(throughFolder(guest, folder, 2 * MIB)).resolves.toBeDefined());

  test('lets a program run as soon as the host has compiled it, and again once it is replaced', async () => {
    for (const status of [3, 4]) {
      fs.writeFileSync(inFolder('program'), await compile(`int main(void) { return ${status}; }`), { mode: 0o755 });
      expect((await guest.run('/mnt/host/program')).status).toBe(status);
    }
  });

  test('takes the everyday work of a shell', async () => {
    const work = `mkdir -p /tmp/t/a/b && echo one >/tmp/t/a/b/f && ln -s b/f /tmp/t/a/l && cp -a /tmp/t /mnt/host &&
      (cd /mnt/host/t && echo two >>a/l && ln a/b/f hard && mv a c && chmod 640 hard && touch -d @1000000000 hard &&
      mkdir many && (cd many && touch $(seq 200)) && ls many | wc -l && rm -r many && df . >/dev/null)`;
    expect(await guest.output(work.replace(/\n\s*/g, ' '))).toBe('200');
    const { mode, mtimeMs, nlink } = fs.statSync(inFolder('t/c/b/f'));
    expect([fs.readdirSync(inFolder('t')), fs.readFileSync(inFolder('t/c/l'), 'utf8')]).toEqual([
      ['c', 'hard'],
      'one\ntwo\n',
    ]);
    expect([mode & 0o7777, mtimeMs, nlink]).toEqual([0o640, 1e12, 2]);
  });

  test('leads nowhere outside, and holds no device or set-uid file', async () => {
    fs.symlinkSync(join(outside, 'secret'), inFolder('hosts-link'));
    await guest.output('ln -s ../secret /mnt/host/own-link; touch /mnt/host/suid; chmod 6755 /mnt/host/suid');
    for (const path of ['hosts-link', 'own-link', '../secret']) {
      expect((await guest.run(`cat /mnt/host/${path}`)).output).toContain('No such file');
    }
    expect((await guest.run('mknod /mnt/host/device c 1 3')).output).toContain('not permitted');
    expect(fs.statSync(inFolder('suid')).mode & 0o7777).toBe(0o755);
  });
});

describe('the network', () => {
  test("gives QEMU's addresses, and answers a ping that comes in fragments", async () => {
    const output = await guest.output(
      'ip -o -4 address show eth0; ip route; cat /etc/resolv.conf; ping -c1 -W60 -s4000 host',
    );
    for (const fact of [
      'inet 10.0.2.15/24',
      'default via 10.0.2.2',
      'nameserver 10.0.2.3',
      '4008 bytes from 10.0.2.2',
    ]) {
      expect(output).toContain(fact);
    }
  });

  test('carries TCP both ways', () => expect(overTcp(guest, 2 * MIB)).resolves.toBeDefined());

  test("lets wget fetch from the host's loopback, where that is allowed", async () => {
    const port = await listening(http.createServer((request, reply) => reply.end(`you asked for ${request.url}\n`)));
    expect(await guest.output(`wget -qO- http://host:${port}/page`)).toBe('you asked for /page');
  });

  test('forwards ports to httpd, for many callers at once, and to telnetd', async () => {
    expect(guest.notices).toContain(`TCP port ${ports.web} leads to the guest's port 80`);
    await guest.output('mkdir /tmp/www; echo served >/tmp/www/index.html; httpd -h /tmp/www; telnetd -l /bin/sh');
    for (const port of [80, 23]) await awaitListener(port);
    const get = async () =>
      text((await once(http.get({ host: LOOPBACK, port: ports.web, agent: false }), 'response'))[0]);
    expect(await Promise.all(Array.from({ length: 8 }, get))).toEqual(Array(8).fill('served\n'));
    const session = net.connect(ports.telnet, LOOPBACK).setEncoding('latin1');
    session.write('echo $((6 * 7))x\r\n');
    let heard = '';
    for await (const piece of session) if ((heard += piece).includes('42x')) break;
    expect(heard).toContain('42x');
  });

  test('forwards UDP, and brings the answer back', async () => {
    fs.writeFileSync(inFolder('echo'), await compile(UDP_ECHO), { mode: 0o755 });
    guest.type('/mnt/host/echo\n');
    await guest.expect('listening');
    const [socket, message] = [dgram.createSocket('udp4'), Buffer.alloc(5000, 'datagram')];
    onTestFinished(() => void socket.close());
    socket.bind(0, LOOPBACK, () => socket.send(message, ports.echo, LOOPBACK));
    expect((await once(socket, 'message'))[0]).toEqual(message);
    await guest.expectPrompt();
  });
});

test('after a snapshot is loaded, open files go on, and old connections are reset at both ends', async () => {
  const server = net.createServer((socket) => socket.write('hello\n'));
  const connected = once(server, 'connection');
  const port = await listening(server);
  fs.writeFileSync(inFolder('lines'), 'first\nsecond\n');
  await guest.output(`exec 7</mnt/host/lines 8>/mnt/host/log; read line <&7; echo before >&8; cd /mnt/host`);
  await guest.output(`{ nc host ${port} -e dd of=/tmp/heard bs=1 2>/tmp/why; touch /tmp/over; } &`);
  await guest.output('until grep -qs hello /tmp/heard; do sleep 0.1; done');
  const hostEnd = once((await connected)[0].resume(), 'error');
  await guest.machine.request('saveSnapshot', { name: 'busy' });
  await guest.output('exec 7<&- 8>&-; cd /');
  await guest.machine.request('loadSnapshot', { snapshot: 'busy' });
  expect((await hostEnd)[0].code).toBe('ECONNRESET');
  expect(await guest.output('until [ -e /tmp/over ]; do sleep 0.1; done; cat /tmp/why')).toContain('reset by peer');
  expect(await guest.output('cat <&7; echo after >&8; cat log; cd /')).toContain('second\nbefore\nafter');
  await overTcp(guest, 100_000);
});

describe('trente run', () => {
  const LEAN = ['run', '--root', 'initrd', '--display', 'none', '-m', '32M'];

  test("keeps the guest from a read-only folder's files and from the host's loopback", async () => {
    let calls = 0;
    const port = await listening(net.createServer((socket) => (calls++, socket.destroy())));
    const kept = scratchFolder();
    fs.writeFileSync(join(kept, 'file'), 'kept\n');
    const run = startTrente([...LEAN, '--net', 'restricted', '--share', `${kept},readonly`]);
    await run.expectPrompt();
    const { output } = await run.run('cd /mnt/host; cat file; echo x >file; rm file; mkdir new');
    expect([output.split('\n')[0], output.match(/Read-only file system/g)?.length]).toEqual(['kept', 3]);
    expect((await run.run(`await-network; wget -qO- http://host:${port}/`)).output).toContain('Connection refused');
    expect([calls, fs.readdirSync(kept), fs.readFileSync(join(kept, 'file'), 'utf8')]).toEqual([0, ['file'], 'kept\n']);
  });

  test('names a port that is taken, a missing folder and options that clash', async () => {
    const port = await listening(net.createServer());
    const cases = [
      [['--forward', `${port}:80`], 1, `cannot forward TCP port ${port}: address already in use`],
      [['--share', join(outside, 'gone')], 1, 'there is no such folder'],
      [['--net', 'none', '--forward', '0:80'], 2, '--forward needs a network card'],
    ] as const;
    for (const [options, status, message] of cases) {
      expect(await trente([...LEAN, ...options])).toMatchObject({ status, stderr: expect.stringContaining(message) });
    }
  });
});
