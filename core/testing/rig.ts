import { createHash } from 'node:crypto';
import type { Processor } from '../cpu/processor';
import { type Backends, type BootImages, type Hardware, Machine, type SliceEnd } from '../machine';
import { PhysicalMemory } from '../memory/physical-memory';
import type { Size } from '../memory/ram';
import type { StateRecord } from '../state/stateful';
import { IDLE_KERNEL } from './elf-file';
import { FakeDisk, FakeNetwork, FakeSerial } from './fake-backends';

/** Executes nothing, so that a test can be the driver. It only counts the instructions that it is allowed. */
export class StandInProcessor implements Processor {
  readonly held = false;
  instructions = 0;
  idle = false;
  doubleFault: Processor['doubleFault'];
  parts = {
    cpu: {
      save: () => ({ instructions: this.instructions }),
      load: (saved: StateRecord) => void (this.instructions = Number(saved.instructions)),
    },
  };
  level = 0;
  allowance = 0;
  start = { stackPointer: 0, pc: 0 };

  reset(stackPointer: number, pc: number) {
    this.start = { stackPointer, pc };
  }

  run(count: number) {
    const done = Math.min(count, this.allowance);
    this.instructions += done;
    this.allowance -= done;
  }

  setInterruptLevel(level: number) {
    this.level = level;
  }

  setRegister() {}
  endSlice() {}
  dropTranslations() {}
}

export interface RigOptions extends Partial<Hardware> {
  boot?: BootImages;
  disks?: FakeDisk[];
  backends?: Partial<Backends>;
}

/** A board with fake backends. */
export class TestBoard {
  readonly serial: FakeSerial[];
  readonly agent = new FakeSerial();
  readonly network = new FakeNetwork();
  readonly disks: FakeDisk[];
  readonly machine: Machine;

  constructor(options: RigOptions, engine: 'jit' | 'interpreter' | Processor) {
    const { boot = { kernel: IDLE_KERNEL }, disks = [], backends, ...fitted } = options;
    const hardware: Hardware = {
      ...{ board: 'virt', cpu: '68030', fpu: '68881', memory: 1 << 20, serialPorts: 1, share: false },
      drives: disks.map(() => 'disk'),
      ...fitted,
    };
    this.disks = disks;
    this.serial = Array.from({ length: hardware.serialPorts }, () => new FakeSerial());
    const { serial, agent, network } = this;
    const common = { hardware, boot, backends: { disks, serial, agent, network, ...backends } };
    this.machine =
      typeof engine === 'string'
        ? new Machine({ ...common, engine })
        : new Machine({ ...common, engine: 'interpreter' }, () => engine as never);
    this.machine.reset();
  }

  get ram() {
    return this.machine.ram;
  }

  get hash() {
    const hash = createHash('sha256');
    this.machine.hashState((bytes) => hash.update(bytes));
    return hash.digest('hex');
  }

  /** Takes over another board's RAM, disks and state, as the load of a snapshot does. */
  become(other: TestBoard) {
    this.ram.writeBytes(0, other.ram.readBytes(0, other.ram.size));
    this.disks.forEach((disk, index) => disk.bytes.set(other.disks[index].bytes));
    this.machine.load(other.machine.save());
  }
}

/** A board whose bus the test drives itself. */
export class Rig extends TestBoard {
  private readonly physical = new PhysicalMemory(this.machine.map, this.machine.bus);

  constructor(
    options: RigOptions = {},
    readonly processor = new StandInProcessor(),
  ) {
    super(options, processor);
  }

  /** The level on the processor's interrupt pins. */
  get level() {
    return this.processor.level;
  }

  read(address: number, size: Size = 4) {
    return this.physical.read(address, size);
  }

  write(address: number, value: number, size: Size = 4) {
    return this.physical.write(address, size, value >>> 0);
  }

  acknowledge() {
    return this.machine.bus.acknowledgeInterrupt(this.level);
  }

  /** Looks at the wires, then lets so much counted time pass. */
  wait(nanoseconds = 0): SliceEnd {
    this.machine.bus.poll();
    this.processor.allowance = Math.round(nanoseconds / 20);
    for (let last = false; ; last = this.processor.allowance === 0) {
      const end = this.machine.runSlice(Math.max(0.05, this.processor.allowance / 100_000));
      if (last || end.kind !== 'running') return end;
    }
  }
}
