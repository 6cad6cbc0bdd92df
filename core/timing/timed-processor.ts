import { rowsOf } from '../chipset/rows';
import { unitsOf } from '../chipset/units';
import { CodeCache } from '../cpu/code-cache';
import { CONTROL_REGISTERS } from '../cpu/control-registers';
import { Cpu } from '../cpu/cpu';
import { Decoder } from '../cpu/decoder';
import { controlCodeOf, generalRegisterOf, moveToControl } from '../cpu/instructions/system';
import type { ProcessorOptions } from '../cpu/processor';
import { Slot } from '../cpu/registers';
import { Sequencer } from '../cpu/sequencer';
import type { Row } from '../cpu/table/row';
import type { MemoryMap } from '../memory/memory-map';
import { ASYNCHRONOUS_CLOCKS, BusController, type NamedBus, SYNCHRONOUS_CLOCKS } from './bus-controller';
import { Cache, DATA_CACHE_SHIFT } from './cache';
import { CachedMemory, type Caches, SearchedMemory } from './cached-memory';
import type { Pipe } from './pipe';
import type { BoardPorts } from './ports';
import type { Chips } from './tables';
import { TimedExceptions } from './timed-exceptions';
import { TimedInterpreter } from './timed-interpreter';
import { Timekeeper } from './timekeeper';
import { Timeline } from './timeline';

export type TimedOptions = Chips & Pick<ProcessorOptions, 'mmu'>;

/** What accurate timing adds to a processor. */
interface TimingUnits {
  readonly bus: BusController;
  readonly caches: Caches;
  readonly pipe: Pipe;
  readonly timeline: Timeline;
  readonly timekeeper: Timekeeper;
}

/** A 68020 or 68030 with its caches, its pipe and its bus controller, which counts its clocks. */
export class TimedProcessor extends Sequencer {
  constructor(
    cpu: Cpu,
    interpreter: TimedInterpreter,
    readonly units: TimingUnits,
  ) {
    super(cpu, interpreter, interpreter);
    Object.assign(this.parts, units.caches, { pipe: units.pipe, timing: units.timeline });
    units.timekeeper.onLimit = () => this.endSlice();
  }

  /** Since power-on, less those spent in STOP. */
  get clocks(): number {
    return this.units.timeline.clocks;
  }

  /** Ends the next run at the first instruction boundary that is so many clocks away. */
  limitRun(clocks: number): void {
    this.units.timekeeper.limit = this.clocks + clocks;
  }

  override run(count: number): void {
    super.run(count);
    this.units.timekeeper.limit = Infinity;
  }

  override reset(stackPointer: number, pc: number): void {
    super.reset(stackPointer, pc);
    this.forgetMemory();
  }

  /** Empties the caches and the pipe, for a debugger that has written to memory. */
  forgetMemory(): void {
    const { caches, pipe } = this.units;
    caches.instructionCache.clear();
    caches.dataCache?.clear();
    pipe.flush();
  }
}

export function createTimedProcessor(
  map: MemoryMap,
  board: NamedBus,
  ports: BoardPorts,
  options: TimedOptions,
): TimedProcessor {
  const is68030 = options.cpu === '68030';
  const shortestCycle = is68030 ? SYNCHRONOUS_CLOCKS : ASYNCHRONOUS_CLOCKS;
  const bus = new BusController(board, ports, map, shortestCycle);
  const caches: Caches = {
    instructionCache: new Cache('instructionCache', is68030 ? 4 : 1),
    ...(is68030 && { dataCache: new Cache('dataCache', 4) }),
  };
  let units!: TimingUnits;
  const usual = unitsOf(options);
  const cpu = new Cpu(options, map, bus, {
    ...usual,
    mmu: (physical, translations) => usual.mmu(new SearchedMemory(physical, bus), translations),
    memory: (...parts) => new CachedMemory(parts, bus, caches),
    exceptions(owner) {
      const { pipe } = owner.memory as CachedMemory;
      const timeline = new Timeline(bus, pipe.arrivals, shortestCycle);
      units = { bus, caches, pipe, timeline, timekeeper: new Timekeeper(owner, pipe, bus, timeline) };
      return new TimedExceptions(owner, options.cpu, units.timekeeper, pipe);
    },
  });
  const rows = rowsOf(options).map((row) => (row.execute === moveToControl ? commandingCaches(row, caches) : row));
  const code = new CodeCache(map, cpu.memory.translations, new Decoder(rows));
  return new TimedProcessor(cpu, new TimedInterpreter(cpu, code, options, units.timekeeper, bus, units.pipe), units);
}

/** MOVEC, with the bits of CACR that clear a cache or one of its entries. */
function commandingCaches(row: Row, { instructionCache, dataCache }: Caches): Row {
  return {
    ...row,
    execute(cpu, instruction) {
      moveToControl(cpu, instruction);
      if (controlCodeOf(instruction.extension) !== CONTROL_REGISTERS.cacr.code) return;
      const bits = cpu.slots[generalRegisterOf(instruction.extension)];
      instructionCache.command(bits, cpu.slots[Slot.Caar]);
      dataCache?.command(bits >> DATA_CACHE_SHIFT, cpu.slots[Slot.Caar]);
    },
  };
}
