import type { BoardDesign } from '../boards/design';
import { checkHardware, hasTimingTables } from '../boards/limits';
import { mvme147 } from '../boards/mvme147/mvme147';
import { virt } from '../boards/virt';
import { SEED_BYTES } from '../boot/bootinfo';
import { writeSegments } from '../boot/plan';
import type { Placement, PowerSignal } from '../bus/board';
import { Bus } from '../bus/bus';
import type { Processor } from '../cpu/processor';
import type { Surroundings } from '../devices/chip';
import { InputError } from '../errors';
import type { Activity, BoardName, BootImages, Display, Hardware, InputDevices, InputEvent, MachineOptions, MachineState, SliceEnd } from '../machine-types';
import { MemoryMap } from '../memory/memory-map';
import type { Ram } from '../memory/ram';
import { dollars } from '../notation';
import { type Sink, feedRam, feedState } from '../state/canonical';
import { withKeys } from '../state/fields';
import { fitMemories } from '../state/memories';
import { RandomSource } from '../state/random-source';
import type { Stateful } from '../state/stateful';
import { SECOND } from '../time/clock';
import { ClockPace, CLOCKS_PER_INSTRUCTION, InstructionPace, PERIOD_SPEED } from '../time/pace';
import { Scheduler } from '../time/scheduler';
import { BusMaster } from '../timing/bus-master';
import { createTimedProcessor, type TimedProcessor } from '../timing/timed-processor';
import { createProcessor } from './create-processor';

const BOARDS: Readonly<Record<BoardName, BoardDesign>> = { virt, mvme147 };

const SLICE_MILLISECONDS = 4;
/** The bytes that devices may move in one slice, since that work takes no instructions. */
const SLICE_DEVICE_BYTES = 4 << 20;

const RUNNING: SliceEnd = { kind: 'running' };
const STALLED: SliceEnd = { kind: 'stalled' };
const POWER_ENDS: Readonly<Record<PowerSignal, SliceEnd>> = {
  off: { kind: 'powered-off' },
  reset: { kind: 'reset' },
  panic: { kind: 'halted', message: 'The guest reported a kernel panic.' },
  failure: { kind: 'halted', message: 'The firmware cannot go on, and has said why on the console.' },
};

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
  /** In the order of loading. */
  private readonly parts: Readonly<Record<string, Stateful>>;
  /** Follows from the chip that drives the power pins. */
  private power: PowerSignal | undefined;
  private deviceBytes = 0;

  /** Throws an `InputError` for hardware or boot images that cannot work. */
  constructor({ hardware, boot, backends, engine, speed }: MachineOptions, makeProcessor = createProcessor) {
    checkHardware(hardware);
    if (backends.disks.length !== hardware.drives.length) throw new InputError('Each drive needs one disk image.');
    this.hardware = hardware;
    this.boot = boot;
    this.design = BOARDS[hardware.board];
    this.design.plan(hardware, boot, new Uint8Array(SEED_BYTES));

    this.map = new MemoryMap(this.design.memories(hardware, boot));
    this.ram = this.map.main.contents;
    this.physicalRam = this.ram.seenAt(this.map.main.at);
    this.bus = new Bus(
      {
        interruptLevel: (level) => this.processor.setInterruptLevel(level),
        power: (signal) => this.signalPower(signal),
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
    this.parts = {
      ...this.processor.parts,
      time: this.scheduler,
      random: this.random,
      ...fitMemories(this.map),
      ...Object.fromEntries(chips.map((part) => [part.name, part])),
    };
  }

  get guestNanoseconds(): number {
    return this.scheduler.now();
  }

  /** Power-on, and the reset button. */
  reset(): void {
    const seed = new Uint8Array(SEED_BYTES);
    this.random.fill(seed);
    const { segments, stackPointer, pc } = this.design.plan(this.hardware, this.boot, seed);
    this.power = undefined;
    this.scheduler.followDate();
    this.bus.resetDevices();
    writeSegments(this.physicalRam, segments);
    this.processor.reset(stackPointer, pc);
  }

  /** Runs for about so long. A paused machine goes on. */
  runSlice(milliseconds: number = SLICE_MILLISECONDS): SliceEnd {
    const { scheduler, bus, processor } = this;
    let end = this.obstacle();
    if (end) return end;
    const before = processor.instructions;
    this.deviceBytes = 0;
    scheduler.clock.beginSlice(milliseconds);
    this.activity.lostNanoseconds += scheduler.clock.lost ?? 0;
    if (scheduler.followDate()) for (const part of bus.parts) part.settle();
    if (!scheduler.counted) bus.poll();
    while (!end) end = this.takeTurn() ?? this.obstacle();
    this.activity.instructions += processor.instructions - before;
    for (const part of bus.parts) part.endSlice();
    return end;
  }

  /** For a backend to call: the slice ends before the guest runs another instruction. */
  endSlice(): void {
    this.deviceBytes = SLICE_DEVICE_BYTES;
    this.processor.endSlice();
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

  /** The state of every part but RAM. Looking changes nothing. */
  inspect(): MachineState {
    return Object.fromEntries(Object.entries(this.parts).map(([name, part]) => [name, part.save()]));
  }

  /** With RAM and the disks, all that a new machine needs to go on exactly as this one will. */
  save(): MachineState {
    this.processor.dropTranslations();
    return this.inspect();
  }

  /** A state that does not fit throws an `InputError`, and leaves the machine as it was, which is `before`. */
  load(state: MachineState, before: MachineState = this.inspect()): void {
    withKeys(Object.keys(this.parts), state, 'machine');
    try {
      this.loadParts(state);
    } catch (error) {
      this.loadParts(before);
      throw error;
    }
    this.power = undefined;
    this.scheduler.followDate();
    for (const part of this.bus.parts) part.restart('afterLoad');
    this.processor.dropTranslations();
  }

  /** Feeds a hash with every part's state and with RAM. `update` must not keep what it is given. */
  hashState(update: Sink): void {
    feedState(this.inspect(), update);
    feedRam(this.ram, update);
  }

  private loadParts(state: MachineState): void {
    for (const [name, part] of Object.entries(this.parts)) part.load(state[name]);
  }

  /** One event, or one run of the processor. On the counted clock their order is the same however slices fall. */
  private takeTurn(): SliceEnd | undefined {
    const { scheduler, bus, processor } = this;
    if (processor.held || this.deviceBytes >= SLICE_DEVICE_BYTES) return RUNNING;
    if (!scheduler.clock.takeTurn()) return this.rest();
    if (scheduler.fireNext()) return undefined;
    if (scheduler.takePoll()) bus.poll();
    else if (processor.idle) return this.idle();
    else scheduler.runProcessor();
    return undefined;
  }

  private rest(): SliceEnd {
    const milliseconds = this.scheduler.clock.restMilliseconds?.() ?? 0;
    return milliseconds > 0 ? { kind: 'idle', milliseconds } : RUNNING;
  }

  private idle(): SliceEnd | undefined {
    this.bus.poll();
    const milliseconds = this.processor.idle ? this.scheduler.awaitNextEvent() : 0;
    return milliseconds > 0 ? { kind: 'idle', milliseconds } : undefined;
  }

  /** What keeps the machine from going on, if anything. Guest time then stands still. */
  private obstacle(): SliceEnd | undefined {
    const end = this.finalEnd() ?? (this.bus.stalled ? STALLED : undefined);
    if (end) this.pause();
    return end;
  }

  private finalEnd(): SliceEnd | undefined {
    const fault = this.processor.doubleFault;
    if (!fault) return this.power && POWER_ENDS[this.power];
    const message = `A double bus fault halted the processor: PC ${dollars(fault.pc)}, fault address ${dollars(fault.address)}.`;
    return { kind: 'halted', message };
  }

  private signalPower(signal: PowerSignal): void {
    this.power = signal;
    this.processor.endSlice();
  }

  private surroundings(name: string, { dma, coherent = false }: Placement): Surroundings {
    return {
      ram: dma ?? (this.timed ? new BusMaster(name, this.physicalRam, this.timed, coherent) : this.physicalRam),
      time: this.scheduler,
      system: {
        activity: this.activity,
        fillRandom: (bytes) => this.random.fill(bytes),
        spend: (bytes) => {
          this.deviceBytes += bytes;
          if (this.deviceBytes >= SLICE_DEVICE_BYTES) this.processor.endSlice();
        },
        endRun: () => this.processor.endSlice(),
      },
    };
  }
}
