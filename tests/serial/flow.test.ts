import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { closeSync, constants, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeState } from '../../host/serial/bridges/words';
import { WATCHER_BACKLOG_BYTES } from '../../host/serial/hub';
import { INPUT_BUFFER_BYTES, OUTPUT_BUFFER_BYTES } from '../../host/serial/messages';
import { MIB } from '../../host/sizes';
import { TWO_WAY_KINDS, until } from '../harness/serial';
import { mockGuest, PIECE_BYTES } from './mock-guest';

const DATA = randomBytes(8 * MIB);

describe.each(TWO_WAY_KINDS)('a %s', (kind) => {
  test('holds the guest back while the host does not read, and loses none of 8 MiB', async () => {
    const { rig, hub, wire, write } = mockGuest();
    const { bridge, far } = await rig.join(kind);
    const writing = write(DATA);
    await until(() => wire.congested);
    expect(hub.counts.fromGuest - bridge.status.fromGuest).toBeLessThanOrEqual(OUTPUT_BUFFER_BYTES + PIECE_BYTES);
    expect((await far.read(DATA.length)).equals(DATA)).toBe(true);
    await writing;
    await until(() => bridge.status.fromGuest === DATA.length);
  });

  test('holds the host back while the guest does not read, and loses none of 8 MiB', async () => {
    const { rig, read, write } = mockGuest();
    const { bridge, far } = await rig.join(kind);
    far.write(DATA);
    const first = await read(1);
    // Output goes on meanwhile.
    await write('alive');
    expect(String(await far.read(5))).toBe('alive');
    expect(bridge.status.toGuest).toBeLessThanOrEqual(INPUT_BUFFER_BYTES + 1);
    expect(Buffer.concat([first, await read(DATA.length - 1)]).equals(DATA)).toBe(true);
    await until(() => bridge.status.toGuest === DATA.length);
  });
});

test('a bridge says that it holds the guest back, and that it waits for a deaf guest', async () => {
  const { rig, read, write } = mockGuest();
  const { bridge, far } = await rig.join('tcp server');
  const words = () => describeState(bridge.spec, bridge.status);
  const writing = write(DATA);
  await until(() => bridge.status.holdsGuest);
  expect(words()).toBe('The guest waits for the far end to read');
  await Promise.all([far.read(DATA.length), writing]);
  await until(() => words() === 'Connected');
  far.write(DATA);
  await until(() => bridge.status.waitsForGuest);
  expect(words()).toBe('Waiting for the guest to read');
  await read(DATA.length);
  await until(() => words() === 'Connected');
});

test('several bridges all get the output, and the input of all but a watcher is merged', async () => {
  const { rig, write, readText } = mockGuest();
  const log = join(rig.folder, 'log');
  await rig.bridges.add({ kind: 'file', path: 'log' });
  const ends = [
    await rig.join('tcp server', { watchOnly: true }),
    await rig.join('pty'),
    await rig.join('telnet server'),
  ];
  const data = DATA.subarray(0, MIB);
  ends[0].far.write('w');
  const [, ...received] = await Promise.all([write(data), ...ends.map(({ far }) => far.read(MIB))]);
  expect(received.map((bytes) => bytes.equals(data))).toEqual([true, true, true]);
  ends[1].far.write('p');
  ends[2].far.write('t');
  expect([...(await readText(2))].sort()).toEqual(['p', 't']);
  await rig.close();
  expect(readFileSync(log).equals(data)).toBe(true);
});

test('a watcher and a log that are stuck never stall the guest, and say what they missed', async () => {
  const { rig, write } = mockGuest();
  const pipe = join(rig.folder, 'pipe');
  execFileSync('mkfifo', [pipe]);
  const reader = openSync(pipe, constants.O_RDONLY | constants.O_NONBLOCK);
  const stuck = [
    await rig.bridges.add({ kind: 'file', path: pipe }),
    (await rig.join('pty', { watchOnly: true })).bridge,
  ];
  await write(Buffer.alloc(WATCHER_BACKLOG_BYTES + MIB));
  for (const { status } of stuck)
    expect(status).toMatchObject({ missed: MIB, warnings: [expect.stringContaining('missed')] });
  closeSync(reader);
});

test.each(['device', 'pty', 'tcp server'] as const)('a stalled %s that goes away frees the guest', async (kind) => {
  const { rig, wire, write } = mockGuest();
  const pair = await rig.pair();
  const far = kind === 'device' ? undefined : (await rig.join(kind)).far;
  if (!far) await rig.bridges.add({ kind: 'device', path: pair.adapter });
  const writing = write(Buffer.concat([DATA, DATA, DATA]));
  await until(() => wire.congested);
  far?.stream.destroy();
  await pair.unplug();
  await writing;
  await until(() => !wire.congested);
  expect(rig.bridges.all[0].status.fromGuest).toBeLessThan(3 * DATA.length);
});

test('output waits for a bridge that is still opening', async () => {
  const { rig, ports, write } = mockGuest();
  const opening = rig.bridges.match([{ kind: 'file', path: 'log' }]);
  ports.holdUntil(opening);
  await Promise.all([write('first words'), opening]);
  await rig.close();
  expect(readFileSync(join(rig.folder, 'log'), 'utf8')).toBe('first words');
});
