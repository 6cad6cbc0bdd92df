/** A processor with some RAM and a recording bus, to run a few words on. */
import { memoriesOf } from '../../boards/testing/memories';
import { COMPILE_AT_ONCE } from '../../jit/policy';
import { createProcessor } from '../../machine/create-processor';
import { MemoryMap, type MemoryPlans } from '../../memory/memory-map';
import type { Ram } from '../../memory/ram';
import { flagsText } from '../../notation';
import type { Cpu } from '../cpu';
import { FRAME_LONGS, type Format } from '../exceptions/frames';
import type { EngineName, ProcessorOptions } from '../processor';
import { Slot } from '../registers';
import type { Sequencer } from '../sequencer';
import { RecordingBus } from './recording-bus';

export const ENGINES: readonly EngineName[] = ['interpreter', 'jit'];

/** The vector table is at 0. Each vector has a handler of its own: NOP, then RTE. */
export const HANDLERS = 0x1000;
export const INTERRUPT_STACK = 0x3000;
export const MASTER_STACK = 0x3800;
export const USER_STACK = 0x4000;
export const CODE = 0x4000;
/** From here on, RAM is the test's. */
export const DATA = 0x8000;
export const RAM_SIZE = 0x10_0000;
/** An address on the bus. */
export const DEVICE = 0x4000_0000;

export const NOP = 0x4e71;
export const RTE = 0x4e73;
export const ILLEGAL = 0x4afc;

const VECTORS = 256;
const HANDLER_BYTES = 4;

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7;
const CONTROLS = { usp: Slot.Usp, isp: Slot.Isp, msp: Slot.Msp, vbr: Slot.Vbr, sfc: Slot.Sfc, dfc: Slot.Dfc };
const GENERAL = ['d', 'a'].flatMap((kind) => [0, 1, 2, 3, 4, 5, 6, 7].map((digit) => `${kind}${digit}`));
const SLOTS = [...GENERAL.entries()]
  .map(([slot, name]): [string, Slot] => [name, slot])
  .concat(Object.entries(CONTROLS));

/** Numbers are unsigned. `ccr` reads like `X-Z-C`. */
export type Registers = Record<`${'d' | 'a'}${Digit}` | keyof typeof CONTROLS | 'pc' | 'sr', number> & { ccr: string };

/** An exception's stack frame, in the manual's terms. Each format has the fields that it has. */
export interface Frame {
  readonly sr: number;
  readonly pc: number;
  readonly format: number;
  readonly vector: number;
  readonly instructionAddress?: number;
  readonly ssw?: number;
  readonly faultAddress?: number;
  readonly dataOutput?: number;
  readonly stageBAddress?: number;
}

export function flagsOf(text: string): number {
  return [...'XNZVC'].reduce((ccr, letter) => (ccr << 1) | +text.includes(letter), 0);
}

export function longWords(...longs: number[]): number[] {
  return longs.flatMap((long) => [long >>> 16, long & 0xffff]);
}

export interface Layout {
  readonly name: string;
  readonly memories: MemoryPlans;
}

export const PLAIN_RAM: Layout = { name: 'RAM at 0', memories: { ram: { kind: 'ram', at: 0, size: RAM_SIZE } } };
export const TEST_BOARD: Layout = { name: 'ROM at 0 and RAM at the top', memories: memoriesOf(RAM_SIZE) };
export const LAYOUTS = [PLAIN_RAM, TEST_BOARD];

interface RigOptions extends Partial<ProcessorOptions> {
  readonly layout?: Layout;
}

export class Rig {
  readonly memories: MemoryMap;
  /** From its first byte, which is at the physical address `ramAt`. */
  readonly ram: Ram;
  readonly ramAt: number;
  /** What lies at physical address 0, and holds the code under test. */
  readonly code: Ram;
  readonly bus = new RecordingBus();
  readonly processor: Sequencer;
  readonly cpu: Cpu;

  constructor(engine: EngineName, { layout = PLAIN_RAM, ...chips }: RigOptions = {}, makeProcessor = createProcessor) {
    const options = { cpu: '68030', fpu: '68881', engine, policy: COMPILE_AT_ONCE, ...chips } as const;
    this.memories = new MemoryMap(layout.memories);
    this.ram = this.memories.main.contents;
    this.ramAt = this.memories.main.at;
    this.code = this.memories.regionAt(0)!.contents;
    this.processor = makeProcessor(this.memories, this.bus, options);
    this.cpu = this.processor.cpu;
    for (let vector = 0; vector < VECTORS; vector++) {
      this.ram.write(vector * 4, 4, HANDLERS + vector * HANDLER_BYTES);
      this.load(HANDLERS + vector * HANDLER_BYTES, [NOP, RTE]);
    }
    this.reset();
  }

  get registers(): Registers {
    const { cpu } = this;
    const registers: Record<string, number | string> = { pc: cpu.pc >>> 0, sr: cpu.sr, ccr: flagsText(cpu.sr) };
    for (const [name, slot] of SLOTS) registers[name] = cpu.slots[cpu.stackPointerSlot(slot)] >>> 0;
    return registers as Registers;
  }

  /** The vector whose handler the processor is in, if any. */
  get vector(): number | undefined {
    const offset = this.cpu.pc - this.cpu.slots[Slot.Vbr] - HANDLERS;
    return offset >= 0 && offset < VECTORS * HANDLER_BYTES ? Math.floor(offset / HANDLER_BYTES) : undefined;
  }

  /** The frame on top of the stack. */
  get frame(): Frame {
    return this.frameAt(this.cpu.slots[Slot.Sp]);
  }

  frameAt(address: number): Frame {
    const word = (offset: number): number => this.ram.read(address + offset, 2);
    const long = (offset: number): number => this.ram.read(address + offset, 4);
    const format = word(6) >> 12;
    return {
      sr: word(0),
      pc: long(2),
      format,
      vector: (word(6) & 0xfff) / 4,
      ...([2, 9].includes(format) && { instructionAddress: long(8) }),
      ...(format >= 0xa && { ssw: word(0x0a), faultAddress: long(0x10), dataOutput: long(0x18) }),
      ...(format === 0xb && { stageBAddress: long(0x24) }),
    };
  }

  frameBytes({ format }: Frame): number {
    return FRAME_LONGS[format as Format] * 4;
  }

  reset(): void {
    this.processor.reset(INTERRUPT_STACK, CODE);
    this.set({ usp: USER_STACK, msp: MASTER_STACK });
  }

  /** The status register goes first, so `a7` is the stack pointer that it selects. */
  set(registers: Partial<Registers>): void {
    const { cpu } = this;
    const { sr, ccr, pc } = registers;
    if (sr !== undefined) cpu.sr = sr;
    if (ccr !== undefined) cpu.flags.ccr = flagsOf(ccr);
    if (pc !== undefined) cpu.pc = pc | 0;
    for (const [name, slot] of SLOTS) {
      const value = registers[name as 'd0'];
      if (value !== undefined) cpu.slots[cpu.stackPointerSlot(slot)] = value;
    }
  }

  /** Words that are there already are not written, so their compiled code stays. */
  load(address: number, words: readonly number[], memory: Ram = this.ram): void {
    words.forEach((word, index) => {
      if (memory.read(address + 2 * index, 2) !== (word & 0xffff)) memory.write(address + 2 * index, 2, word);
    });
  }

  loadLongs(address: number, ...longs: number[]): void {
    this.load(address, longWords(...longs));
  }

  longsAt(address: number, count: number): number[] {
    return Array.from({ length: count }, (_, index) => this.ram.read(address + 4 * index, 4));
  }

  /** Puts words at `CODE`, and runs the first `count` instructions. */
  execute(words: readonly number[], registers: Partial<Registers> = {}, count = 1): Registers {
    this.load(CODE, [...words, ILLEGAL], this.code);
    this.set({ pc: CODE, ...registers });
    return this.step(count);
  }

  step(count = 1): Registers {
    this.processor.run(count);
    return this.registers;
  }

  /** Runs an RTE, and with it the rest of an instruction that a fault suspended. */
  returnFromHandler(): Registers {
    this.set({ pc: this.cpu.slots[Slot.Vbr] + HANDLERS + 2 });
    return this.step();
  }
}
