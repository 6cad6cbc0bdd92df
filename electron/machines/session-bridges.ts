import { NO_PATIENCE, PATIENT } from '../../host/delivery';
import type { MachineSettings } from '../../host/machine-file';
import { type BridgeSpec, MOST_BRIDGES, type SerialSettings } from '../../host/machine-file/bridge-schema';
import type { Bridge, BridgeStatus } from '../../host/serial/bridges/bridge';
import { BridgeSet, isSameBridge } from '../../host/serial/bridges/bridge-set';
import { homeOf } from '../../host/serial/bridges/home';
import { describeState, plannedAddress, titleOf } from '../../host/serial/bridges/words';
import type { Session } from './session';

/** What the page knows of a bridge. It has a status while its machine is on. */
export interface BridgeRow {
  readonly spec: BridgeSpec;
  readonly title: string;
  readonly address?: string;
  readonly state: string;
  readonly status?: BridgeStatus;
}

/** Keeps the bridges of a machine's file open for as long as the machine is on. */
export class SessionBridges {
  private readonly open: BridgeSet;
  private readonly known = new WeakMap<Bridge, BridgeStatus>();
  /** The last good ones: a file that is broken for a moment cuts nobody off. */
  private settings: MachineSettings = {};
  private isOn = false;

  constructor(
    private readonly session: Session,
    private readonly changed: () => void,
    private readonly notify: (message: string) => void,
  ) {
    const home = homeOf(session.file, () => this.settings);
    this.open = new BridgeSet(session.serial, home, (bridge) => this.report(bridge));
    this.take(session.summary().settings ?? {});
    session.describers.push(() => ({ heldBy: this.holder() }));
    session.on('settings', (settings) => {
      this.take(settings);
      void this.follow();
    });
    session.on('worker', () => {
      this.isOn = true;
      session.serial.holdUntil(this.follow());
    });
    session.on('stopped', () => {
      this.isOn = false;
      const closing = this.close();
      if (this.specs.length > 0) void session.work('Closing the bridges', () => closing);
    });
  }

  rows(): BridgeRow[] {
    return this.specs.map((spec) => {
      const status = this.open.find(spec)?.status;
      const state = status ? describeState(spec, status) : this.isOn ? 'Opening…' : 'Opens when the machine starts';
      return { spec, title: titleOf(spec), address: status?.address ?? plannedAddress(spec), state, status };
    });
  }

  /** Adds a bridge, or puts it in the place of `old`. If it cannot be opened, this rejects and nothing has changed. */
  async save(wanted: BridgeSpec, old?: BridgeSpec): Promise<void> {
    if (old && isSameBridge(wanted, old)) return;
    const others = this.without(old);
    if (others.some((spec) => isSameBridge(spec, wanted))) throw new Error('The machine has this bridge already.');
    if (others.length >= MOST_BRIDGES) throw new Error(`A machine can have at most ${MOST_BRIDGES} bridges.`);
    try {
      // The old one may hold the port that the new one needs. A log holds none, and would be emptied by a new opening.
      if (this.isOn && old && old.kind !== 'file') await this.open.match(others);
      if (this.isOn) await this.open.add(wanted);
      const place = this.specs.findIndex((spec) => !others.includes(spec));
      await this.store({ bridges: place < 0 ? [...others, wanted] : this.specs.with(place, wanted) });
    } finally {
      await this.follow();
    }
  }

  remove(spec: BridgeSpec): Promise<void> {
    return this.store({ bridges: this.without(spec) });
  }

  setWatchOnly(watchOnly: boolean): Promise<void> {
    return this.store({ watchOnly });
  }

  private holder(): string | undefined {
    const row = this.rows().find(({ status }) => status?.holdsGuest);
    return row && (row.address ?? row.title);
  }

  private get specs(): readonly BridgeSpec[] {
    return this.settings.serial?.bridges ?? [];
  }

  private without(unwanted: BridgeSpec | undefined): BridgeSpec[] {
    return this.specs.filter((spec) => !unwanted || !isSameBridge(spec, unwanted));
  }

  private store(changes: SerialSettings): Promise<void> {
    const { bridges = [], watchOnly } = { ...this.settings.serial, ...changes };
    const serial = { ...(bridges.length > 0 && { bridges }), ...(watchOnly && { watchOnly }) };
    return this.session.edit({ serial: Object.keys(serial).length > 0 ? serial : undefined });
  }

  private take(settings: MachineSettings): void {
    this.settings = settings;
    this.session.serial.hub(0).setConsolesWatchOnly(settings.serial?.watchOnly ?? false);
  }

  /** A slow reader gets the guest's last output first, unless the machine starts again meanwhile. */
  private async close(): Promise<void> {
    const { serial } = this.session;
    if (this.specs.length > 0) await serial.deliver(() => (this.isOn ? NO_PATIENCE : PATIENT));
    await this.follow();
    for (const loss of serial.takeLosses()) if (!this.isOn) this.notify(loss);
  }

  private async follow(): Promise<void> {
    await this.open.match(this.isOn ? this.specs : []);
    this.changed();
  }

  /** A loss or a warning must show even while the panel is shut. */
  private report(bridge: Bridge): void {
    const { status } = bridge;
    const before = this.known.get(bridge);
    this.known.set(bridge, status);
    if (status.problem && !before?.problem) this.notify(status.problem);
    for (const warning of status.warnings) if (!before?.warnings.includes(warning)) this.notify(warning);
    if (status.holdsGuest !== before?.holdsGuest) this.session.emit('changed');
    this.changed();
  }
}
