import type { Machine } from '../../../core/machine';
import type { MachineDisks } from '../disks/machine-disks';
import type { TrackedDisk } from '../disks/tracked-disk';
import { SnapshotError } from '../errors';
import type { SnapshotHost } from './snapshot-host';

/** The machine that the worker runs, with its disks and its scrollback. */
export class PresentMachine {
  machine?: Machine;
  private readonly historyTakers: ((histories: readonly Uint8Array[]) => void)[] = [];

  constructor(
    readonly host: SnapshotHost,
    readonly disks: MachineDisks,
  ) {}

  running(): Machine {
    if (!this.machine) throw new SnapshotError('the machine is off');
    return this.machine;
  }

  /** A cold boot, as the settings describe it. */
  async boot(): Promise<void> {
    this.replace(await this.host.buildFromSettings(), this.disks.own);
  }

  replace(machine: Machine, disks: readonly TrackedDisk[], histories?: readonly Uint8Array[]): void {
    this.machine = machine;
    this.host.replace(machine);
    if (histories) this.host.emit('historyRestored', histories);
    this.disks.attach(disks);
  }

  /** Another machine like the present one, about to boot from its disks. */
  switchedOn(): Machine {
    const { hardware, boot } = this.running();
    const files = this.disks.attached.map(({ file }) => file);
    const fresh = this.host.build(hardware, boot, files);
    fresh.reset();
    return fresh;
  }

  /** The scrollback as it is now, if the guest is held. */
  askForHistory(): Promise<readonly Uint8Array[]> {
    return new Promise((resolve) => {
      this.historyTakers.push(resolve);
      this.host.emit('historyWanted', undefined);
    });
  }

  giveHistory(histories: readonly Uint8Array[]): void {
    this.historyTakers.shift()?.(histories);
  }

  async whileHeld<Result>(work: () => Promise<Result>): Promise<Result> {
    const release = this.host.hold();
    try {
      return await work();
    } finally {
      release();
    }
  }
}
