import type { MachineConfig } from '../../host/machine-config';
import type { Ending } from '../../host/protocol';
import { RunningMachine } from '../../host/running-machine';
import { GuestConsole } from './guest-console';

/** A machine in a worker of this process, with its console. */
export class WorkerGuest extends GuestConsole {
  readonly machine = new RunningMachine();
  readonly notices: string[] = [];
  private readonly tap = this.machine.serial.hub(0).attach({ write: (bytes) => this.receive(bytes) });

  constructor() {
    super();
    this.machine.on('notice', (notice) => this.notices.push(notice));
    this.machine.on('ended', (ending) => this.setEnding(`the machine ended with ${JSON.stringify(ending)}`));
    this.machine.on('restarted', () => this.setEnding(undefined));
  }

  async start(config: MachineConfig): Promise<this> {
    await this.machine.start(config).catch(async (error: unknown) => {
      await this.close();
      throw error;
    });
    return this;
  }

  type(keys: string | Uint8Array): void {
    void this.tap.send(Buffer.from(keys));
  }

  stateHash(): Promise<string> {
    return this.machine.request('stateHash');
  }

  /** Shuts Linux down from its shell, and lets go of the disks. */
  async powerOff(): Promise<Ending> {
    this.type('poweroff\n');
    const ending = await this.machine.ended;
    await this.close();
    return ending;
  }

  close(): Promise<void> {
    return this.machine.close();
  }
}
