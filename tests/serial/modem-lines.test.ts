/** No pseudo-terminal has modem lines or a frame, so here a stand-in takes the place of node-serialport's binding. */
import { expect, onTestFinished, test, vi } from 'vitest';
import { until } from '../harness/serial';
import { mockGuest } from './mock-guest';

const FASTEST_BAUD = 115_200;
const adapter = vi.hoisted(() => ({ log: [], lines: undefined, path: '' }));

vi.mock('../../host/serial/bridges/binding', () => ({
  loadBinding: async () => ({
    async open({ path, baudRate, dataBits, parity, stopBits, rtscts, xon }) {
      adapter.path = path;
      adapter.log.push(
        `open ${baudRate} ${dataBits}${parity[0]}${stopBits}${rtscts ? ' rtscts' : ''}${xon ? ' xon' : ''}`,
      );
      const done = async () => undefined;
      return {
        ...{ fd: null, drain: done, flush: done, close: done, read: () => new Promise(() => undefined) },
        write: async (bytes) => adapter.log.push(`write ${bytes}`),
        update: async (options) => adapter.log.push(`baud ${(baudRate = options.baudRate)}`),
        getBaudRate: async () => ({ baudRate: Math.min(baudRate, FASTEST_BAUD) }),
        set: async (lines) => adapter.log.push(`set ${Object.keys(lines).filter((line) => lines[line])}`),
        get: async () => adapter.lines ?? Promise.reject(new Error('Input/output error')),
      };
    },
  }),
}));

async function plugIn(settings = {}) {
  Object.assign(adapter, { log: [], lines: { dcd: false, cts: true, dsr: false } });
  const guest = mockGuest();
  const { adapter: path } = await guest.rig.pair();
  return { ...guest, bridge: await guest.rig.bridges.add({ kind: 'device', path, ...settings }) };
}

test("the guest's lines, BREAK and settings reach the port, each in its place among the bytes", async () => {
  const { wire, write } = await plugIn();
  await write('a');
  wire.setSignals({ dtr: true, rts: false, break: true });
  wire.setSignals({ dtr: false, rts: true, break: false });
  await write('b');
  wire.setLineSettings({ baudRate: 1200, dataBits: 7, parity: 'even', stopBits: 2 });
  await write('c');
  await until(() => adapter.log.includes('write c'));
  expect(adapter.log).toEqual([
    ...['open 9600 8n1', 'write a', 'set dtr,brk', 'set rts', 'write b'],
    ...['open 9600 7e2', 'baud 1200', 'set rts', 'write c'],
  ]);
});

test("the user's settings stand, whatever the guest sets", async () => {
  const { wire, write } = await plugIn({ baud: 19_200, dataBits: 7, parity: 'odd', stopBits: 1, flow: 'xonxoff' });
  wire.setLineSettings({ baudRate: 300, dataBits: 8, parity: 'none', stopBits: 2 });
  await write('a');
  await until(() => adapter.log.includes('write a'));
  expect(adapter.log).toEqual(['open 19200 7o1 xon', 'write a']);
});

test("the port's lines reach the guest, and an idle adapter is found gone by them", async () => {
  const { wire, bridge } = await plugIn({ flow: 'rtscts' });
  await until(() => !wire.signals.dcd);
  expect([wire.signals, adapter.log[0]]).toEqual([adapter.lines, 'open 9600 8n1 rtscts']);
  adapter.lines = { dcd: true, cts: false, dsr: true };
  await until(() => !wire.signals.cts);
  adapter.lines = undefined;
  await until(() => bridge.status.problem?.includes('unplugged'));
  await until(() => wire.signals.cts);
});

test.each([
  { path: String.raw`\\.\COM10`, flow: undefined, name: 'COM10', log: ['open 9600 8n1', 'set dtr,rts'] },
  { path: '//./com12', flow: 'xonxoff', name: 'com12', log: ['open 9600 8n1 xon', 'set dtr,rts'] },
  { path: 'COM3', flow: 'rtscts', name: 'COM3', log: ['open 9600 8n1 rtscts'] },
] as const)('on Windows, $path is opened as $name, with RTS high or left to the driver', async (port) => {
  const { rig } = mockGuest();
  const platform = vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');
  onTestFinished(() => platform.mockRestore());
  adapter.log = [];
  await rig.bridges.add({ kind: 'device', path: port.path, flow: port.flow });
  expect([adapter.path, adapter.log]).toEqual([port.name, port.log]);
});

test('a baud rate that the port cannot make is refused, or is a warning if the guest set it', async () => {
  await expect(plugIn({ baud: 921_600 })).rejects.toThrow('does not support 921600 baud');
  const { wire, bridge } = await plugIn();
  wire.setLineSettings({ baudRate: 230_400, dataBits: 8, parity: 'none', stopBits: 1 });
  await until(() => bridge.status.warnings[0]?.includes('does not support 230400 baud'));
});
