import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { InputSignals, LineSettings, OutputSignals } from '../../../core/backends';
import { messageOf } from '../../errors';
import { DEFAULT_BAUD, type DeviceSpec } from '../../machine-file/bridge-schema';
import type { SerialTap } from '../hub';
import { whileProgressing } from './deadline';
import { HostPort } from './host-port';
import type { Link, LinkOwner } from './link';

const USUAL_SETTINGS: LineSettings = { baudRate: DEFAULT_BAUD, dataBits: 8, parity: 'none', stopBits: 1 };
const SIGNALS_MILLISECONDS = 50;
/** A BREAK that waited behind slow output has lost its length, so each is held for as long as `tcsendbreak` holds one. */
const BREAK_MILLISECONDS = 250;
/** A guest can change its lines far faster than an adapter can. Past this many waiting, only the latest counts. */
const MOST_CHANGES_WAITING = 32;

interface Lines {
  readonly settings?: LineSettings;
  readonly signals?: OutputSignals;
}

/** What the user has set stands; the rest follows the guest's chip. */
function settingsFor(spec: DeviceSpec, guest = USUAL_SETTINGS): LineSettings {
  const { baud = Math.round(guest.baudRate), dataBits = guest.dataBits, parity = guest.parity } = spec;
  return { baudRate: baud, dataBits, parity, stopBits: spec.stopBits ?? (guest.stopBits === 1 ? 1 : 2) };
}

/** Carries bytes and changes of the lines to a host port, in the order in which the guest made them. */
class DeviceLink implements Link {
  private readonly tap: SerialTap;
  private queue = Promise.resolve();
  private stepsDone = 0;
  private guestLines: Lines = {};
  /** The last change in the queue, until it is taken up. */
  private lastChange?: { lines: Lines; hasOutputAfter: boolean };
  private changesWaiting = 0;
  private appliedSignals?: OutputSignals;
  private isClosed = false;

  /** `port` is unset while it is being opened anew. */
  constructor(
    readonly address: string,
    private port: HostPort | undefined,
    private readonly spec: DeviceSpec,
    private readonly owner: LinkOwner,
  ) {
    this.tap = owner.attach({
      write: (bytes) => {
        if (this.lastChange) this.lastChange.hasOutputAfter = true;
        return this.enqueue((port) => port.write(bytes));
      },
      transit: async () => ({ isAtRisk: false, remaining: this.port?.unwritten ?? 0 }),
      setLineSettings: (settings) => this.change({ settings }),
      setSignals: (signals) => this.change({ signals }),
    });
    if (port) this.listenTo(port);
  }

  async close(): Promise<void> {
    this.tap.detach();
    await whileProgressing(this.queue, () => this.stepsDone);
    this.isClosed = true;
    const { port } = this;
    this.port = undefined;
    if (port && !(await port.close())) this.owner.noteLoss();
  }

  private lose(): void {
    this.owner.lose(`${this.address} was unplugged.`);
  }

  private listenTo(port: HostPort): void {
    const loseIfInUse = (): void => void (port === this.port && this.lose());
    this.readInput(port).catch(loseIfInUse);
    this.readSignals(port).catch(loseIfInUse);
  }

  private async readInput(port: HostPort): Promise<void> {
    while (port === this.port) {
      const input = await port.read();
      await Promise.all(input.map((item) => (item === 'break' ? this.tap.sendBreak() : this.tap.send(item))));
    }
  }

  /** Also finds an adapter gone while nothing reads or writes it. */
  private async readSignals(port: HostPort): Promise<void> {
    let before: InputSignals | undefined;
    while (port === this.port) {
      const signals = await port.signals();
      if (!signals && before) throw new Error('The port no longer answers');
      if (!signals) return;
      if (!this.spec.local && !isDeepStrictEqual(signals, before)) this.tap.setSignals(signals);
      before = signals;
      await sleep(SIGNALS_MILLISECONDS);
    }
  }

  private enqueue(step: (port: HostPort) => Promise<void>): Promise<void> {
    const done = this.queue.then(() => (this.port ? step(this.port) : Promise.reject(new Error('The port is closed'))));
    this.queue = done.then(
      () => void this.stepsDone++,
      () => this.lose(),
    );
    return done;
  }

  private change(changed: Lines): void {
    const lines = (this.guestLines = { ...this.guestLines, ...changed });
    const last = this.lastChange;
    // A driver sets a chip up one register at a time, and the settings on the way mean nothing.
    if (last && ((changed.settings && !last.hasOutputAfter) || this.changesWaiting >= MOST_CHANGES_WAITING)) {
      last.lines = lines;
      return;
    }
    const change = (this.lastChange = { lines, hasOutputAfter: false });
    this.changesWaiting++;
    void this.enqueue(async (port) => {
      await port.drain();
      this.changesWaiting--;
      if (this.lastChange === change) this.lastChange = undefined;
      await this.applySettings(port, settingsFor(this.spec, change.lines.settings));
      await this.applySignals(change.lines.signals);
    }).catch(() => undefined);
  }

  private async applySettings(port: HostPort, settings: LineSettings): Promise<void> {
    if (isDeepStrictEqual(port.settings, settings)) return;
    try {
      if (!isDeepStrictEqual({ ...port.settings, baudRate: settings.baudRate }, settings))
        await this.reopen(port, settings);
      if (this.port?.settings.baudRate !== settings.baudRate) await this.port?.setBaud(settings.baudRate);
    } catch (error) {
      if (this.port) this.owner.warn(`The guest changed its line settings. ${messageOf(error)}`);
      else this.owner.lose(messageOf(error));
    }
  }

  /** node-serialport sets the frame of a character only as it opens a port. */
  private async reopen(old: HostPort, settings: LineSettings): Promise<void> {
    this.port = this.appliedSignals = undefined;
    await old.close();
    const port = await HostPort.open(this.address, { ...settings, baudRate: DEFAULT_BAUD }, this.spec.flow);
    if (this.isClosed) return void (await port.close());
    this.port = port;
    this.listenTo(port);
  }

  private async applySignals(signals: OutputSignals | undefined): Promise<void> {
    if (!signals || isDeepStrictEqual(signals, this.appliedSignals)) return;
    const beginsBreak = signals.break && !this.appliedSignals?.break;
    this.appliedSignals = signals;
    // Under RTS/CTS flow control the line is the driver's.
    await this.port?.setSignals({ ...signals, rts: signals.rts || this.spec.flow === 'rtscts' });
    if (beginsBreak) await sleep(BREAK_MILLISECONDS);
  }
}

/** Such as `COM3`, which is in no folder. */
export function isPortName(path: string): boolean {
  return process.platform === 'win32' || /^COM\d+$/i.test(path);
}

export async function openDevice(spec: DeviceSpec, owner: LinkOwner): Promise<Link> {
  const path = isPortName(spec.path) ? spec.path : resolve(owner.folder, spec.path);
  const link = new DeviceLink(path, await HostPort.open(path, settingsFor(spec), spec.flow), spec, owner);
  owner.setPeers(1);
  return link;
}
