import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, existsSync, openSync, readSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { NO_PATIENCE, PATIENT } from '../../host/delivery';
import { LOOPBACK } from '../../host/machine-file/bridge-schema';
import { MOST_CLIENTS } from '../../host/serial/bridges/network';
import { titleOf } from '../../host/serial/bridges/words';
import { KIB, MIB } from '../../host/sizes';
import { tcpPortOf, until } from '../harness/serial';
import { compileBareMetal, POWER_OFF, scratchFolder, startTrente, trente } from '../support';
import { mockGuest } from './mock-guest';

const isLinux = process.platform === 'linux';
const BLOCK_BYTES = 4096;

/** A kernel that writes so many bytes to the goldfish port, a block at a time, and powers off. */
function printing(bytes: number) {
  return compileBareMetal(`
    move.l #${bytes / BLOCK_BYTES}, %d0
  next:
    move.l #0x8000, 0xff008010
    move.l #${BLOCK_BYTES}, 0xff008014
    move.l #2, 0xff008008
    subq.l #1, %d0
    bne next
    ${POWER_OFF}`);
}

const run = async (bytes: number, ...more: string[]) => ['run', '--kernel', await printing(bytes), ...more];

describe.concurrent('at the end of a run', () => {
  test('a reader that stalls at a save gets every byte, and the restored run the rest', async () => {
    const file = join(scratchFolder(), 'saved.trente-snapshot');
    const guest = startTrente(await run(4 * MIB, '--memory', '1M', '--save', file));
    await once(guest.child.stdout, 'data');
    guest.child.stdout.pause();
    await sleep(500);
    guest.child.kill('SIGTERM');
    await until(() => existsSync(file));
    await sleep(2500);
    guest.child.stdout.resume();
    const [first, second] = [await guest.exited, await trente(['run', '--restore', file])];
    expect([first.status, second.status]).toEqual([143, 0]);
    expect(first.stdout.length + second.stdout.length).toBe(4 * MIB);
  });

  test.for([
    { what: 'a save fails the run', saves: true, status: 1 },
    { what: 'a timeout is told', saves: false, status: 124 },
  ])('output that a reader never takes at $what', async ({ saves, status }) => {
    const file = join(scratchFolder(), 'saved.trente-snapshot');
    const guest = startTrente(await run(4 * MIB, '--timeout', '2', ...(saves ? ['--save', file] : [])));
    guest.child.stdout.pause();
    expect(await once(guest.child, 'exit')).toEqual([status, null]);
    await until(() => guest.stderr.includes("standard output did not take all of the guest's output"));
    expect(existsSync(file)).toBe(saves);
  });

  test.runIf(isLinux)('a slow TCP client that also types gets the last of the output', async () => {
    const guest = startTrente(await run(3 * MIB, '--serial', 'tcp:0,wait'));
    await until(() => guest.stderr.includes('when a client connects'));
    const socket = connect(Number(/127\.0\.0\.1:(\d+)/.exec(guest.stderr)?.[1]), LOOPBACK);
    let received = 0;
    for await (const bytes of socket) {
      received += bytes.length;
      if (socket.writable) socket.write('x');
      await sleep(bytes.length / 700);
    }
    expect([received, (await guest.exited).status]).toEqual([3 * MIB, 0]);
  });

  test.runIf(isLinux)('a log that cannot be written fails the run', async () => {
    const { status, stderr } = await trente(await run(BLOCK_BYTES, '--serial', 'file:/dev/full'));
    expect([status, stderr]).toEqual([1, expect.stringContaining("/dev/full did not take all of the guest's output")]);
  });
});

test.each(['device', 'pty', 'tcp server', 'telnet client'] as const)(
  'a %s that takes nothing more is named as having lost output',
  async (kind) => {
    const { rig, ports, wire, write } = mockGuest();
    const { bridge } = await rig.join(kind);
    void write(Buffer.alloc(64 * MIB));
    await until(() => wire.congested && bridge.status.holdsGuest);
    await ports.deliver(() => NO_PATIENCE);
    expect(ports.takeLosses()).toEqual([
      expect.stringMatching(new RegExp(`${titleOf(bridge.spec)} .* did not take all`, 'i')),
    ]);
    expect(ports.takeLosses()).toEqual([]);
  },
);

describe('a client of a pseudo-terminal', () => {
  async function open() {
    const guest = mockGuest();
    const link = join(scratchFolder(), 'link');
    const bridge = await guest.rig.bridges.add({ kind: 'pty', link });
    async function connectClient() {
      const fd = openSync(link, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK);
      onTestFinished(() => closeSync(fd));
      await until(() => bridge.status.state === 'connected');
      return fd;
    }
    return { ...guest, link, connectClient };
  }

  test('is waited for until it has read what the terminal holds', async () => {
    const { ports, write, connectClient } = await open();
    const fd = await connectClient();
    await write('last words');
    await ports.drained();
    await ports.deliver(() => NO_PATIENCE);
    expect(ports.takeLosses()).toHaveLength(1);
    const delivering = ports.deliver(() => PATIENT);
    await sleep(100);
    expect(readSync(fd, Buffer.alloc(100))).toBe(10);
    await delivering;
    expect(ports.takeLosses()).toEqual([]);
  });

  test.runIf(isLinux)('finds it raw, though the system resets its modes as macOS does', async () => {
    const { ports, wire, write, link, connectClient } = await open();
    execFileSync('stty', ['-F', link, 'sane']);
    const tools = scratchFolder();
    const stty = String(execFileSync('which', ['stty'])).trim();
    const bsdStty = `#!/bin/sh\n[ "$1" = -f ] && shift && exec ${stty} -F "$@"\n`;
    writeFileSync(join(tools, 'stty'), bsdStty, { mode: 0o755 });
    vi.stubEnv('PATH', tools + delimiter + process.env.PATH);
    const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
    onTestFinished(() => {
      platform.mockRestore();
      vi.unstubAllEnvs();
    });
    const fd = await connectClient();
    await write('a\r\x03b');
    await ports.drained();
    const buffer = Buffer.alloc(100);
    expect(buffer.toString('latin1', 0, await vi.waitFor(() => readSync(fd, buffer), 60_000))).toBe('a\r\x03b');
    expect(wire.receive(100)).toHaveLength(0);
  });
});

test('clients that paste into a deaf guest and leave make way for new ones', async () => {
  const { rig, write } = mockGuest();
  const bridge = await rig.bridges.add({ kind: 'tcp', port: 0 });
  for (let count = 0; count < MOST_CLIENTS; count++) {
    const socket = connect(tcpPortOf(bridge), LOOPBACK).on('error', () => undefined);
    socket.write(Buffer.concat([Buffer.from(' '), randomBytes(200 * KIB)]), () => socket.destroy());
    await once(socket, 'close');
  }
  await until(() => bridge.status.peers === MOST_CLIENTS);
  const late = rig.farEnd(connect(tcpPortOf(bridge), LOOPBACK));
  await until(() => bridge.status.warnings.length > 0);
  expect(bridge.status.warnings).toEqual([expect.stringContaining('which the guest was not reading')]);
  await write('hello');
  expect(String(await late.read(5))).toBe('hello');
});
