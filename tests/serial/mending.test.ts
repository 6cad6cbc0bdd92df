import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, readlinkSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LOOPBACK } from '../../host/machine-file/bridge-schema';
import { BreakMarks, markBreaks } from '../../host/serial/bridges/break-marks';
import { exposureWarning, MOST_CLIENTS } from '../../host/serial/bridges/network';
import { openTerminal, tcpPortOf, until } from '../harness/serial';
import { mockGuest } from './mock-guest';

const NOBODY = 65534;

describe('a far end that goes and returns', () => {
  test('an adapter, unplugged while idle', async () => {
    const { rig, write, readText } = mockGuest();
    const pair = await rig.pair();
    const bridge = await rig.bridges.add({ kind: 'device', path: pair.adapter });
    for (const word of ['one', 'two']) {
      await pair.unplug();
      await until(() => bridge.status.state === 'retrying');
      await write('to nobody');
      await pair.plug();
      await until(() => bridge.status.state === 'connected');
      const far = rig.farEnd(openTerminal(pair.terminal));
      far.write(word);
      await write(await readText(3));
      expect(String(await far.read(3))).toBe(word);
    }
  });

  test.each(['pty', 'tcp server'] as const)('the client of a %s', async (kind) => {
    const { rig, write, readText } = mockGuest();
    const { bridge, far } = await rig.join(kind);
    far.stream.destroy();
    await until(() => bridge.status.state === 'waiting');
    const next = rig.farEnd(kind === 'pty' ? openTerminal(bridge.spec.link) : connect(tcpPortOf(bridge), LOOPBACK));
    next.write('again');
    await write(await readText(5));
    expect(String(await next.read(5))).toBe('again');
    expect(bridge.status).toMatchObject({ state: 'connected', peers: 1 });
  });

  test('a server', async () => {
    const { rig, readText } = mockGuest();
    const server = createServer().listen(0, LOOPBACK);
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const first = once(server, 'connection');
    const bridge = await rig.bridges.add({ kind: 'tcp', port: server.address().port, connect: true });
    const [socket] = await first;
    const second = once(server, 'connection');
    socket.end();
    await until(() => bridge.status.problem?.includes('hung up'));
    rig.farEnd((await second)[0]).write('back');
    expect(await readText(4)).toBe('back');
  });

  test('a client that has finished sending still gets the answer', async () => {
    const { rig, write, readText } = mockGuest();
    const { bridge, far } = await rig.join('tcp server');
    far.stream.end('ask');
    await until(() => bridge.status.state === 'waiting');
    await write(await readText(3));
    expect(String(await far.read(3))).toBe('ask');
  });
});

describe('a listener', () => {
  test.each(['tcp', 'telnet'] as const)('for %s drops an HTTP request before the guest sees a byte', async (kind) => {
    const { rig, readText } = mockGuest();
    const bridge = await rig.bridges.add({ kind, port: 0 });
    expect(bridge.status).toMatchObject({ address: expect.stringMatching(/^127\.0\.0\.1:/), warnings: [] });
    await expect(fetch(`http://${bridge.status.address}/`, { method: 'POST', body: 'echo hello\n' })).rejects.toThrow();
    await until(() => bridge.status.warnings[0]?.includes('HTTP'));
    rig.farEnd(connect(tcpPortOf(bridge), LOOPBACK)).write('G');
    expect([await readText(1), bridge.status.warnings.length]).toEqual(['G', 1]);
    await until(() => bridge.status.toGuest === 1);
  });

  test('warns of any address but loopback', () => {
    const warnings = ['0.0.0.0', '::', '192.0.2.1', '127.0.0.2', '::1'].map((address) =>
      exposureWarning({ address, port: 1 }),
    );
    expect(warnings.map((warning) => warning?.includes('root shell'))).toEqual([
      true,
      true,
      true,
      undefined,
      undefined,
    ]);
  });

  test('turns away one client too many', async () => {
    const { rig } = mockGuest();
    const bridge = await rig.bridges.add({ kind: 'tcp', port: 0 });
    const call = () => rig.farEnd(connect(tcpPortOf(bridge), LOOPBACK));
    Array.from({ length: MOST_CLIENTS }, call);
    await until(() => bridge.status.peers === MOST_CLIENTS);
    await expect(call().read(1)).rejects.toThrow('closed');
  });

  test('carries a telnet BREAK both ways', async () => {
    const { rig, wire } = mockGuest();
    const bridge = await rig.bridges.add({ kind: 'telnet', port: 0 });
    const far = rig.farEnd(connect(tcpPortOf(bridge), LOOPBACK));
    far.write(Uint8Array.of(255, 243));
    await until(() => wire.takeBreak());
    wire.setSignals({ dtr: true, rts: true, break: true });
    expect(await far.readUntil('\xff\xf3')).toHaveLength(5 * 3 + 2);
  });
});

describe('what cannot be opened', () => {
  test('a port that is missing, no port, busy or forbidden', async () => {
    const { rig } = mockGuest();
    const open = (path: string) => rig.bridges.add({ kind: 'device', path });
    const { adapter, terminal } = await rig.pair();
    writeFileSync(join(rig.folder, 'plain'), '');
    await expect(open('absent')).rejects.toThrow(/There is no serial port .*absent/);
    await expect(open('plain')).rejects.toThrow('is not a serial port');
    await open(adapter);
    await expect(open(adapter)).rejects.toThrow('is busy');
    const forbidden = realpathSync(terminal);
    chmodSync(forbidden, 0);
    // Nothing is forbidden to root.
    const user = process.geteuid();
    process.seteuid(user || NOBODY);
    await expect(open(forbidden).finally(() => process.seteuid(user))).rejects.toThrow(/no permission.*dialout/);
    expect(rig.bridges.all).toHaveLength(1);
  });

  test('a TCP port in use, until it is free', async () => {
    const { rig } = mockGuest();
    const first = await rig.bridges.add({ kind: 'tcp', port: 0 });
    const spec = { kind: 'telnet', port: tcpPortOf(first) } as const;
    await expect(rig.bridges.add(spec)).rejects.toThrow(`TCP port ${spec.port} is already in use`);
    await rig.bridges.match([first.spec, spec]);
    expect(rig.bridges.find(spec).status.state).toBe('retrying');
    await rig.bridges.match([spec]);
    await until(() => rig.bridges.find(spec).status.state === 'waiting');
  });

  test("a log or a link never takes the place of a file of the machine's", async () => {
    const { rig } = mockGuest();
    const disk = join(rig.folder, 'root.img');
    writeFileSync(disk, 'precious');
    symlinkSync(disk, join(rig.folder, 'alias'));
    await expect(rig.bridges.add({ kind: 'file', path: 'alias' })).rejects.toThrow(
      'the machine itself needs that file',
    );
    await expect(rig.bridges.add({ kind: 'file', path: 'absent/log' })).rejects.toThrow('its folder does not exist');
    for (const link of ['root.img', 'alias'])
      await expect(rig.bridges.add({ kind: 'pty', link })).rejects.toThrow('taken');
    expect(readFileSync(disk, 'utf8')).toBe('precious');
  });
});

test("a pseudo-terminal's link is the same each time, and goes with it", async () => {
  const { rig } = mockGuest();
  const links = [];
  for (let run = 0; run < 2; run++) {
    const [, link, terminal] = /(.*) \((.*)\)/.exec((await rig.bridges.add({ kind: 'pty' })).status.address);
    expect(readlinkSync(link)).toBe(terminal);
    await rig.bridges.close();
    expect(existsSync(link)).toBe(false);
    links.push(link);
  }
  expect(links[1]).toBe(links[0]);
});

test('every byte value survives the marks that Linux puts in for a BREAK', async () => {
  const { rig } = mockGuest();
  const { adapter, terminal } = await rig.pair();
  const [near, far] = [adapter, terminal].map((path) => rig.farEnd(openTerminal(path)));
  expect(await markBreaks(adapter)).toBe(true);
  const values = Uint8Array.from({ length: 256 }, (_, index) => 255 - index);
  far.write(values);
  expect(new BreakMarks().decode(await near.read(values.length + 1))).toEqual([values]);
});
