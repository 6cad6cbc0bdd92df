import type { NetworkWire } from '../../core/backends';
import { Machine } from '../../core/machine';
import { FakeSerial } from '../../core/testing/fake-backends';
import { Seeded } from '../../core/testing/seeded';
import type { HostNetwork } from '../../host/network/host-network';
import { SYSTEM_NETWORK } from '../../host/network/system-network';
import { UserNetwork } from '../../host/network/user-network';
import { setV8Flags } from '../../host/v8-flags';
import { readBootFiles } from '../../host/worker/boot-files';
import { RunLoop } from '../../host/worker/run-loop';
import { linuxConfig } from '../harness/emulators';
import { GuestConsole } from '../harness/guest-console';

/** One direction of a cable. Of every 50 frames, it loses one, repeats one, and lets one be overtaken. */
class BadLane {
  readonly faults = { dropped: 0, repeated: 0, reordered: 0 };
  isMended = false;
  private held: Uint8Array[] = [];

  constructor(private readonly random: Seeded) {}

  pass(frame: Uint8Array): Uint8Array[] {
    if (this.isMended) return [frame];
    const fate = this.random.below(50);
    if (fate === 0) return (this.faults.dropped++, []);
    if (fate === 1) return (this.faults.repeated++, [frame, frame]);
    if (fate === 2) return (this.held.push(frame), []);
    const late = this.random.below(2) ? this.held.splice(0) : [];
    this.faults.reordered += late.length;
    return [frame, ...late];
  }
}

/** The built-in Linux on this thread, so that the test can spoil its cable and answer its DNS queries. */
export class GuestOnBadCable extends GuestConsole {
  readonly outward = new BadLane(new Seeded(1));
  readonly inward = new BadLane(new Seeded(2));
  private readonly serial = new FakeSerial();
  private readonly network: UserNetwork;
  private readonly loop: RunLoop = new RunLoop({
    beforeSlice() {},
    afterSlice: () => this.receive(Uint8Array.from(this.serial.output.splice(0))),
    phaseChanged() {},
    restarted() {},
    ended: ({ reason }) => this.setEnding(reason),
  });

  constructor(resolve: HostNetwork['resolve'] = () => Promise.reject(new Error('No name is expected'))) {
    super();
    this.network = new UserNetwork({
      settings: { mode: 'user', allowHostLoopback: true, forwards: [] },
      mac: '52:54:00:12:34:56',
      onFrame: () => this.loop.wake(),
      host: { ...SYSTEM_NETWORK, resolve },
    });
  }

  async boot(memory: string) {
    setV8Flags();
    const { hardware, boot } = await linuxConfig({ memory, network: undefined });
    const clock = { monotonicNanoseconds: () => performance.now() * 1e6, dateMilliseconds: Date.now, fillRandom() {} };
    const backends = { disks: [], serial: [this.serial], network: this.cable(), clock };
    const machine = new Machine({
      hardware,
      boot: await readBootFiles(boot, hardware.memory),
      backends,
      engine: 'jit',
    });
    machine.reset();
    this.loop.replace(machine);
    await this.expectPrompt();
  }

  type(keys: string) {
    this.serial.type(keys);
    this.loop.wake();
  }

  async close() {
    this.loop.hold();
    this.network.close();
  }

  private cable(): NetworkWire {
    const arrived: Uint8Array[] = [];
    return {
      transmit: (frame) => this.outward.pass(frame).forEach((each) => this.network.transmit(each)),
      receive: () => {
        for (let frame; arrived.length === 0 && (frame = this.network.receive());) {
          arrived.push(...this.inward.pass(frame));
        }
        return arrived.shift();
      },
    };
  }
}
