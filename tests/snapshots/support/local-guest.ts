import { createHash } from 'node:crypto';
import { Machine } from '../../../core/machine';
import { FakeSerial } from '../../../core/testing/fake-backends';
import { openDisks } from '../../../host/disks';
import type { MachineConfig } from '../../../host/machine-config';
import { snapshotFolderOf } from '../../../host/snapshots';
import { WorkerSnapshots } from '../../../host/snapshots/worker';
import { readBootFiles } from '../../../host/worker/boot-files';
import { GuestConsole } from '../../harness/guest-console';

const ANSWER_NANOSECONDS = 100e6;

/** A machine with its snapshots in this thread, on the counted clock. It runs only when told, and starts quickly. */
export class LocalGuest extends GuestConsole {
  core: Machine;
  readonly notices: string[] = [];
  /** As `RunningMachine` takes the requests for snapshots. */
  readonly machine = { request: (name, argument) => this.snapshots[name](argument) };
  private readonly wire = new FakeSerial();
  private readonly snapshots: WorkerSnapshots;

  private constructor(
    config: MachineConfig,
    private readonly disks,
  ) {
    super();
    const { engine, file, hardware, boot } = config;
    this.wire.transmit = (bytes) => this.receive(bytes);
    const build = (hardware, boot, disks) =>
      new Machine({ hardware, boot, engine, backends: { disks, serial: [this.wire] } });
    const host = {
      config,
      disks,
      countedClock: true,
      build,
      async buildFromSettings() {
        const machine = build(hardware, await readBootFiles(boot, hardware.memory), disks);
        machine.reset();
        return machine;
      },
      replace: (machine) => (this.core = machine),
      hold: () => () => {},
      emit: (name) => name === 'historyWanted' && this.snapshots.giveHistory([Buffer.from(this.text, 'latin1')]),
      notify: (notice) => this.notices.push(notice),
    };
    this.snapshots = new WorkerSnapshots(host, snapshotFolderOf(file));
  }

  static async start(config: MachineConfig) {
    const guest = new LocalGuest(config, await openDisks(config.disks));
    await guest.snapshots.start(config.snapshot).catch(async (error) => {
      await guest.close();
      throw error;
    });
    return guest;
  }

  get hash() {
    const hash = createHash('sha256');
    this.core.hashState((bytes) => hash.update(bytes));
    return hash.digest('hex');
  }

  /** Also runs the guest for long enough to answer. */
  type(keys: string) {
    this.wire.type(keys);
    const end = this.core.guestNanoseconds + ANSWER_NANOSECONDS;
    while (this.core.guestNanoseconds < end && this.core.runSlice(0.05).kind === 'running');
  }

  async close() {
    await this.snapshots.close();
    for (const disk of this.disks) disk.close();
  }
}
