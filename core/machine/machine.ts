import { BOARDS } from '../boards';
import type { BoardDesign } from '../boards/board';
import { checkHardware } from '../boards/check-hardware';
import { SEED_BYTES } from '../boot/bootinfo';
import { writeSegments } from '../boot/plan';
import type { Placement } from '../bus/board';
import { Bus } from '../bus/bus';
import { hasTimingTables } from '../cpu/chips';
import type { Processor } from '../cpu/processor';
import type { Surroundings } from '../devices/chip';
import { InputError } from '../errors';
import type {
  Activity,
  BootImages,
  Display,
  Hardware,
  InputDevices,
  InputEvent,
  MachineOptions,
  MachineState,
  SliceEnd,
} from '../machine-types';
import { MemoryMap } from '../memory/memory-map';
import type { Ram } from '../memory/ram';
import { type Sink, feedRam, feedState } from '../state/canonical';
import { fitMemories } from '../state/memories';
import { PartSet } from '../state/part-set';
import { RandomSource } from '../state/random-source';
import { SECOND } from '../time/clock';
import { ClockPace, CLOCKS_PER_INSTRUCTION, InstructionPace, PERIOD_SPEED } from '../time/pace';
import { Scheduler } from '../time/scheduler';
import { BusMaster } from '../timing/bus-master';
import { createTimedProcessor, type TimedProcessor } from '../timing/timed-processor';
import { createProcessor } from './create-processor';
import { Slices } from './slices';

const SLICE_MILLISECONDS = 4;

/** A whole computer. Once made, it needs either `reset`, or its RAM filled and then `load`. */
export class Machine {
  readonly hardware: Hardware;
  readonly boot: BootImages;
  readonly map: MemoryMap;
  /** The main RAM as a snapshot holds it: its first byte is at 0, wherever the board has it. */
  readonly ram: Ram;
  readonly bus: Bus;
  readonly processor: Processor;
  /** The same, if its timing is accurate. */
  readonly timed: TimedProcessor | undefined;
  readonly display: Display | undefined;
  readonly activity: Activity = {
    instructions: 0,
    diskBytesRead: 0,
    diskBytesWritten: 0,
    serialBytesIn: 0,
    serialBytesOut: 0,
    lostNanoseconds: 0,
  };

  private readonly design: BoardDesign;
  /** The main RAM, by physical address. */
  private readonly physicalRam: Ram;
  private readonly inputDevices: InputDevices | undefined;
  private readonly scheduler: Scheduler;
  private readonly random: RandomSource;
  private readonly slices: Slices;
  private readonly parts: PartSet;

  /** Throws an `InputError` for hardware or boot images that cannot work. */
  constructor({ hardware, boot, backends, engine, speed }: MachineOptions, makeProcessor = createProcessor) {
    checkHardware(hardware);
    if (backends.disks.length !== hardware.drives.length) throw new InputError('Each drive needs one disk image.');
    this.hardware = hardware;
    this.boot = boot;
    this.design = BOARDS[hardware.board].design;
    this.design.plan(hardware, boot, new Uint8Array(SEED_BYTES));

    this.map = new MemoryMap(this.design.memories(hardware, boot));
    this.ram = this.map.main.contents;
    this.physicalRam = this.ram.seenAt(this.map.main.at);
    this.bus = new Bus(
      {
        interruptLevel: (level) => this.processor.setInterruptLevel(level),
        power: (signal) => this.slices.signalPower(signal),
      },
      this.map,
    );
    const { cpu, mmu, fpu } = hardware;
    const { clock, makeModule } = backends;
    const host = { makeModule, nanoseconds: clock && ((): number => clock.monotonicNanoseconds()) };
    if (hardware.timing && hasTimingTables(cpu))
      this.timed = createTimedProcessor(this.map, this.bus, this.design.ports, { cpu, mmu, fpu });
    this.processor = this.timed ?? makeProcessor(this.map, this.bus, { cpu, mmu, fpu, engine, host });
    this.scheduler = new Scheduler(this.processor, backends.clock, this.design.mostInstructionsPerSecond);
    this.slices = new Slices(this.processor, this.bus, this.scheduler, this.activity);
    this.setSpeed(speed);
    this.random = new RandomSource(backends.clock);

    const fittings = {
      hardware,
      boot,
      backends,
      part: (name: string) => this.bus.fittedPart(name),
      memory: (name: string) => this.map.region(name).contents,
    };
    this.bus.populate(this.design.parts(fittings), (name, part) => this.surroundings(name, part), this.scheduler);
    this.display = hardware.display && this.design.display?.(fittings);
    this.inputDevices = hardware.display && this.design.input?.(fittings);
    const chips = this.bus.parts.filter((part) => Object.keys(part.type.state).length > 0);
    this.parts = new PartSet(
      this.processor.parts,
      { time: this.scheduler, random: this.random },
      fitMemories(this.map),
      Object.fromEntries(chips.map((part) => [part.name, part])),
    );
  }

  get guestNanoseconds(): number {
    return this.scheduler.now();
  }

  get capsLock(): boolean {
    return this.inputDevices?.capsLock ?? false;
  }

  /** Power-on, and the reset button. */
  reset(): void {
    const seed = new Uint8Array(SEED_BYTES);
    this.random.fill(seed);
    const { segments, stackPointer, pc, registers = {} } = this.design.plan(this.hardware, this.boot, seed);
    this.slices.restart();
    this.bus.resetDevices();
    writeSegments(this.physicalRam, segments);
    this.processor.reset(stackPointer, pc);
    for (const [register, value] of Object.entries(registers)) this.processor.setRegister(Number(register), value);
  }

  /** Runs for about so long. A paused machine goes on. */
  runSlice(milliseconds: number = SLICE_MILLISECONDS): SliceEnd {
    return this.slices.run(milliseconds);
  }

  /** For a backend to call: the slice ends before the guest runs another instruction. */
  endSlice(): void {
    this.slices.spend(Infinity);
  }

  /** In hertz. On the counted clock it only sets the rate of guest time: nothing waits. */
  setSpeed(speed: number | undefined): void {
    const { timed, processor, scheduler } = this;
    const period = SECOND / (speed ?? PERIOD_SPEED);
    if (speed === undefined && !(timed && scheduler.counted)) scheduler.setPace(undefined);
    else if (timed) scheduler.setPace(new ClockPace(timed, period));
    else scheduler.setPace(new InstructionPace(processor, period * CLOCKS_PER_INSTRUCTION[this.hardware.cpu]));
  }

  /** Stops guest time until the next slice. */
  pause(): void {
    this.scheduler.clock.pause();
  }

  /** Gives false, and does nothing, if there is no keyboard or too many events wait already. */
  input(event: InputEvent): boolean {
    return this.inputDevices?.send(event) ?? false;
  }

  /** The state of every part but the main RAM. Looking changes nothing. */
  inspect(): MachineState {
    return this.parts.save();
  }

  /** With RAM and the disks, all that a new machine needs to go on exactly as this one will. */
  save(): MachineState {
    this.processor.dropTranslations();
    return this.inspect();
  }

  /** A state that does not fit throws an `InputError`, and leaves the machine as it was, which is `before`. */
  load(state: MachineState, before: MachineState = this.inspect()): void {
    this.parts.load(state, before);
    this.slices.restart();
    for (const part of this.bus.parts) part.restart('afterLoad');
    this.processor.dropTranslations();
  }

  /** Feeds a hash with every part's state and with RAM. `update` must not keep what it is given. */
  hashState(update: Sink): void {
    feedState(this.inspect(), update);
    feedRam(this.ram, update);
  }

  private surroundings(name: string, { dma, coherent = false }: Placement): Surroundings {
    return {
      ram: dma ?? (this.timed ? new BusMaster(name, this.physicalRam, this.timed, coherent) : this.physicalRam),
      time: this.scheduler,
      system: {
        activity: this.activity,
        fillRandom: (bytes) => this.random.fill(bytes),
        spend: (bytes) => this.slices.spend(bytes),
        endRun: () => this.processor.endSlice(),
      },
    };
  }
}
