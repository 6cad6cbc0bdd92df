import { spawn } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, constants, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { LOOPBACK } from '../../host/machine-file/bridge-schema';
import { MIB } from '../../host/sizes';
import { BridgeRig, tcpPortOf, TWO_WAY_KINDS, until } from '../harness/serial';
import { bootLinux, scratchFolder, startProgram } from '../support';
import { transfer } from './transfers';

const guest = await bootLinux({ file: join(scratchFolder(), 'machine.json'), memory: '32M' });

function openRig() {
  const rig = new BridgeRig(guest.machine.serial);
  onTestFinished(() => rig.close());
  return rig;
}

test.each(TWO_WAY_KINDS)('1 MiB goes to Linux and back over a %s', (kind) => transfer(guest, kind, MIB, 0));

test('the telnet client works, in character mode and with 8 bits', async () => {
  const bridge = await openRig().bridges.add({ kind: 'telnet', port: 0 });
  const telnet = startProgram('script', ['-qec', `telnet ${LOOPBACK} ${tcpPortOf(bridge)}`, '/dev/null']);
  await telnet.expect('Escape character');
  await until(() => bridge.status.state === 'connected');
  // Output comes behind the negotiation, so once it shows, the client has its modes.
  guest.type('echo se""ttled\n');
  await telnet.expect('settled');
  await telnet.expectPrompt();
  telnet.type(Buffer.from("stty -icanon; echo re''ady; head -c 3 | od -An -tx1; stty sane\r"));
  await telnet.expect('ready');
  telnet.type(Uint8Array.of(0xe9, 0xff, 0x41));
  expect((await telnet.expect(/( \w\w){3}\r/))[0]).toBe(' e9 ff 41\r');
  await telnet.expectPrompt();
});

test('picocom works on a pseudo-terminal', async () => {
  const rig = openRig();
  await rig.bridges.add({ kind: 'pty', link: 'link' });
  const picocom = startProgram('picocom', ['-b', '19200', join(rig.folder, 'link')]);
  await picocom.expect('Terminal ready');
  expect(await picocom.output('uname -m')).toBe('m68k');
});

test("sx uploads to the guest's rx by XMODEM", async () => {
  const rig = openRig();
  const [file, data] = [join(rig.folder, 'upload'), Buffer.concat([randomBytes(64 * 128 - 1), Buffer.of(0)])];
  writeFileSync(file, data);
  const bridge = await rig.bridges.add({ kind: 'pty', link: 'link' });
  await guest.output('true');
  guest.type("echo wa''iting; rx /tmp/upload; echo fini''shed\n");
  await guest.expect('waiting');
  const terminal = openSync(join(rig.folder, 'link'), constants.O_RDWR | constants.O_NOCTTY);
  const sx = spawn('sx', [file], { stdio: [terminal, terminal, 'ignore'] });
  closeSync(terminal);
  onTestFinished(() => void sx.kill());
  expect((await once(sx, 'exit'))[0]).toBe(0);
  await guest.expect('finished');
  expect(await guest.output('sha256sum </tmp/upload')).toContain(createHash('sha256').update(data).digest('hex'));
  expect(bridge.status.toGuest).toBeGreaterThan(data.length);
});

test("the virt board's further ports are hvc0 and up", async () => {
  const { far } = await openRig().join('tcp server', { guestPort: 2 });
  const reading = guest.output('(stty raw -echo; echo hello >/dev/hvc1; head -c 5; echo) </dev/hvc1');
  expect(await far.readUntil('\n')).toBe('hello\n');
  far.write('howdy');
  expect(await reading).toBe('howdy');
});

test('a client stays connected through a snapshot load and a reset', async () => {
  const { far } = await openRig().join('telnet server');
  await guest.output('kept=before');
  await guest.machine.request('saveSnapshot', { name: 'one' });
  await guest.output('kept=after');
  await guest.machine.request('loadSnapshot', { snapshot: 'one' });
  far.write('echo "[$kept]"\r');
  await far.readUntil('[before]');
  await guest.output('true');
  await guest.machine.request('reset');
  far.write('echo "[$kept]"\r');
  expect(await far.readUntil('[]\r\n')).not.toContain('[after]');
});
