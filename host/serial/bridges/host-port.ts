import { realpath } from 'node:fs/promises';
import type { InputSignals, LineSettings, OutputSignals } from '../../../core/backends';
import type { DeviceSpec } from '../../machine-file/bridge-schema';
import { loadBinding, type Port } from './binding';
import { BreakMarks, markBreaks } from './break-marks';
import { CLOSING_MILLISECONDS, settlesWithin } from './deadline';
import { type Channel, Descriptor } from './descriptor';
import { checkUnixPort, explainFailure, unsupportedBaud } from './port-problems';
import { isPseudoTerminal } from './pty-link';

const READ_BYTES = 4096;
/** node-serialport puts this before every name on Windows, even one that has it. */
const DEVICE_PREFIX = /^[\\/]{2}[.?][\\/]/;
/** A driver picks the nearest rate that it can make. Further off than this, characters are garbled. */
const BAUD_TOLERANCE = 0.03;
/** The time, at one baud, that a driver's 4 KiB of output take to go. */
const DRIVER_BUFFER_MILLISECONDS = 4096 * 11 * 1000;

function channelOf(port: Port): Channel {
  const buffer = Buffer.alloc(READ_BYTES);
  return {
    read: async () => new Uint8Array(buffer.subarray(0, (await port.read(buffer, 0, READ_BYTES)).bytesRead)),
    write: (bytes) => port.write(Buffer.from(bytes)),
  };
}

/** An open serial port of the host. */
export class HostPort {
  private readonly descriptor?: Descriptor;
  private readonly channel: Channel;
  private marks?: BreakMarks;

  private constructor(
    private readonly port: Port,
    private readonly path: string,
    public settings: LineSettings,
  ) {
    if (port.poller && port.fd !== null) this.descriptor = new Descriptor(port.fd, port.poller);
    this.channel = this.descriptor ?? channelOf(port);
  }

  static async open(path: string, settings: LineSettings, flow: DeviceSpec['flow']): Promise<HostPort> {
    const isWindows = process.platform === 'win32';
    if (!isWindows) checkUnixPort(path);
    const name = isWindows ? path.replace(DEVICE_PREFIX, '') : path;
    const binding = await loadBinding();
    const flowOptions = { rtscts: flow === 'rtscts', xon: flow === 'xonxoff', xoff: flow === 'xonxoff' };
    const opened = await binding.open({ path: name, ...settings, ...flowOptions }).catch((error: unknown) => {
      throw explainFailure(path, settings.baudRate, error);
    });
    const port = new HostPort(opened, path, settings);
    try {
      await port.checkBaud(settings.baudRate);
      // On Windows it would stay low, and a terminal that heeds CTS would send nothing. Unix raises it by itself.
      if (isWindows && flow !== 'rtscts') await port.setSignals({ dtr: true, rts: true, break: false });
      if (port.descriptor && !isPseudoTerminal(await realpath(path))) await port.watchForBreaks();
      return port;
    } catch (error) {
      await port.close();
      throw error;
    }
  }

  /** What is left of the write that is under way, where that is known. */
  get unwritten(): number {
    return this.descriptor?.unwritten ?? 0;
  }

  async read(): Promise<(Uint8Array | 'break')[]> {
    const bytes = await this.channel.read();
    return this.marks?.decode(bytes) ?? [bytes];
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.channel.write(bytes);
  }

  /** Waits until the last byte written is on the line. */
  drain(): Promise<void> {
    return this.port.drain();
  }

  async setBaud(baudRate: number): Promise<void> {
    await this.port.update({ baudRate }).catch((error: unknown) => {
      throw explainFailure(this.path, baudRate, error);
    });
    this.settings = { ...this.settings, baudRate };
    await this.checkBaud(baudRate);
  }

  /** Does nothing on a port with no modem lines, such as a pseudo-terminal. */
  async setSignals({ dtr, rts, break: brk }: OutputSignals): Promise<void> {
    await this.port.set({ dtr, rts, brk, cts: false, dsr: false }).catch(() => undefined);
  }

  /** Gives nothing for a port that has no modem lines, or is gone. */
  signals(): Promise<InputSignals | undefined> {
    return this.port.get().then(
      ({ dcd, cts, dsr }) => ({ dcd, cts, dsr }),
      () => undefined,
    );
  }

  /** Gives false if output had to be thrown away. */
  async close(): Promise<boolean> {
    this.descriptor?.stop();
    const patience = CLOSING_MILLISECONDS + DRIVER_BUFFER_MILLISECONDS / this.settings.baudRate;
    // Output that flow control holds back would block the closing too.
    const isDrained = await settlesWithin(patience, this.port.drain());
    if (!isDrained) await this.port.flush().catch(() => undefined);
    await this.port.close().catch(() => undefined);
    return isDrained;
  }

  private async watchForBreaks(): Promise<void> {
    if (!(await markBreaks(this.path))) return;
    this.marks = new BreakMarks();
    // What came while the port was being set up is unmarked, and would be misread.
    await this.port.flush();
  }

  private async checkBaud(wanted: number): Promise<void> {
    // macOS cannot be asked.
    const { baudRate } = await this.port.getBaudRate().catch(() => ({ baudRate: wanted }));
    if (Math.abs(baudRate - wanted) > wanted * BAUD_TOLERANCE) throw unsupportedBaud(this.path, wanted);
  }
}
