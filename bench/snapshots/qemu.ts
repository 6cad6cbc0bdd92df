import { execFile } from 'node:child_process';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { builtInCommandLine, createRootDisk } from '../../host/guest';
import { ProcessGuest } from '../../tests/harness/process-guest';
import { builtInLinux } from '../../tests/harness/programs';
import { scratchFolder } from '../../tests/harness/scratch';
import type { Contender } from './contender';

interface MonitorMessage {
  readonly return?: unknown;
  readonly error?: { readonly desc: string };
  readonly event?: string;
  readonly timestamp?: { readonly seconds: number; readonly microseconds: number };
}

/** QEMU's machine protocol, one command at a time. */
class Monitor {
  /** When each kind of event last came, in milliseconds by QEMU's own clock. */
  readonly events = new Map<string, number>();
  private readonly socket;
  private readonly lines: AsyncIterator<string>;

  constructor(path: string) {
    this.socket = connect(path).on('error', () => undefined);
    this.lines = createInterface(this.socket)[Symbol.asyncIterator]();
  }

  async execute(command: string, parameters: object = {}): Promise<unknown> {
    this.socket.write(`${JSON.stringify({ execute: command, arguments: parameters })}\n`);
    for (;;) {
      const line = await this.lines.next();
      if (line.done) throw new Error("QEMU's monitor has closed");
      const { event, timestamp, error, return: result } = JSON.parse(line.value) as MonitorMessage;
      if (error) throw new Error(error.desc);
      if (result !== undefined) return result;
      if (event && timestamp) this.events.set(event, timestamp.seconds * 1e3 + timestamp.microseconds / 1e3);
    }
  }

  /** `savevm` and `loadvm` print nothing unless they fail. */
  async human(line: string): Promise<void> {
    const output = await this.execute('human-monitor-command', { 'command-line': line });
    if (output !== '') throw new Error(`${line}: ${String(output)}`);
  }
}

/** The same kernel, root disk, memory and display, with the disk as qcow2, which is where QEMU keeps snapshots. */
export async function startQemu(): Promise<Contender> {
  const linux = await builtInLinux();
  const folder = scratchFolder();
  const [raw, disk, socket] = ['root.img', 'root.qcow2', 'monitor'].map((name) => join(folder, name));
  await createRootDisk(linux, raw);
  await promisify(execFile)('qemu-img', ['convert', '-f', 'raw', '-O', 'qcow2', raw, disk]);
  const options = {
    M: 'virt',
    m: '128M',
    display: 'none',
    serial: 'stdio',
    qmp: `unix:${socket},server=on,wait=off`,
    kernel: linux.kernel,
    append: builtInCommandLine({ board: 'virt', root: 'disk' }),
    drive: `file=${disk},format=qcow2,if=none,id=root`,
  };
  const devices = ['virtio-blk-device,drive=root', 'virtio-gpu-device,xres=1024,yres=768'];
  const guest = new ProcessGuest('qemu-system-m68k', [
    ...Object.entries(options).flatMap(([name, value]) => [`-${name}`, value]),
    ...devices.flatMap((device) => ['-device', device]),
  ]);
  await guest.expectPrompt();
  const monitor = new Monitor(socket);
  await monitor.execute('qmp_capabilities');
  return {
    guest,
    async save(name) {
      await monitor.human(`savevm ${name}`);
      return Number(monitor.events.get('RESUME')) - Number(monitor.events.get('STOP'));
    },
    load: (name) => monitor.human(`loadvm ${name}`),
  };
}
