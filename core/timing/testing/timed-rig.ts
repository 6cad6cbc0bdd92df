/** A processor with accurate timing, on ports of the test's choice. */
import { Slot } from '../../cpu/registers';
import { CODE, NOP, type Registers, Rig } from '../../cpu/testing';
import type { BoardPorts, Port } from '../ports';
import { NO_STEP } from '../tables/step';
import { createTimedProcessor, type TimedOptions, type TimedProcessor } from '../timed-processor';
import type { BusCycle } from '../transfer';

/** The bits of CACR (MC68030 User's Manual, 6.3.1). */
export const [EI, FI, CEI, CI, IBE] = [0x1, 0x2, 0x4, 0x8, 0x10];
export const [ED, FD, CED, CD, DBE, WA] = [0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000];

/** What the tables assume. */
export const FASTEST_RAM: Port = { bytes: 4, waitStates: 0, synchronous: true, bursts: true, cachable: true };

const SETTING_UP = 0x60e0;
const MOVEC_FROM_D7 = 0x4e7b;

export class TimedRig extends Rig {
  declare readonly processor: TimedProcessor;
  cycles: BusCycle[] = [];

  constructor({ cpu = '68030', fpu = '68881', mmu, ...ports }: Partial<TimedOptions & BoardPorts> = {}) {
    const usual: Port = { bytes: 4, waitStates: 0 };
    super('interpreter', {}, (map, bus) =>
      createTimedProcessor(
        map,
        Object.assign(bus, { nameAt: () => 'device' }),
        { ram: FASTEST_RAM, parts: {}, usual, timeout: { ...usual, waitStates: 20 }, ...ports },
        { cpu, fpu, mmu },
      ),
    );
    this.processor.units.bus.listener = { processorCycle: (cycle) => this.cycles.push(cycle), masterCycles() {} };
  }

  get cacr() {
    return this.cpu.slots[Slot.Cacr];
  }

  /** The cycles since the last run began, less those that fetched code. */
  get dataCycles() {
    return this.cycles.filter(({ space }) => (space & 3) !== 2);
  }

  /** By MOVEC. It leaves the pipe empty. */
  control(cacr: number, caar = 0) {
    this.load(SETTING_UP, [MOVEC_FROM_D7, 0x7802, MOVEC_FROM_D7, 0x6002]);
    const { d6, d7, sr } = this.registers;
    this.set({ pc: SETTING_UP, sr: 0x2700, d6: cacr, d7: caar });
    this.processor.units.pipe.flush();
    this.step(2);
    this.set({ d6, d7, sr });
    this.processor.units.pipe.flush();
    return this;
  }

  /**
   * Gives the clocks of each of the first `count` instructions of some words. As after a jump, they begin with
   * a full pipe, an idle bus and no tail to overlap.
   */
  time(words: readonly number[], registers: Partial<Registers> = {}, count = 1, at = CODE): number[] {
    this.load(at, [...words, NOP, NOP, NOP, NOP]);
    this.set({ ...registers, pc: at });
    const { timekeeper, timeline } = this.processor.units;
    timekeeper.begin({ ...NO_STEP, refills: true });
    timekeeper.end();
    const idle = Math.max(...(Object.values(timeline.save()) as number[]));
    timeline.load(Object.fromEntries(Object.keys(timeline.save()).map((name) => [name, idle])));
    this.cycles = [];
    return Array.from({ length: count }, () => {
      const before = this.processor.clocks;
      this.step();
      return this.processor.clocks - before;
    });
  }

  /** The same, when a first run has brought the words into the instruction cache. */
  timeCached(words: readonly number[], registers: Partial<Registers> = {}, count = 1, at = CODE): number[] {
    this.control(this.cacr | EI | CI);
    const before = { ...this.registers, ...registers };
    this.time(words, before, count, at);
    return this.time(words, before, count, at);
  }
}

export function sum(clocks: number[]) {
  return clocks.reduce((total, each) => total + each, 0);
}
