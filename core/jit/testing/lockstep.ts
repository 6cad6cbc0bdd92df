/** One random program on both engines, under a pager that treats both alike, and compared at every pause. */
import { expect } from 'vitest';
import { VIDEO } from '../../boards/testing/memories';
import { Slot, SR_SUPERVISOR, SR_TRACE_ALL, SR_TRACE_FLOW, Vector } from '../../cpu/registers';
import type { Sequencer } from '../../cpu/sequencer';
import { DEVICE, HANDLERS, type Layout, NOP, NOWHERE, Rig, RTE } from '../../cpu/testing';
import type { PagedMmu } from '../../mmu/paged-mmu';
import { Seeded } from '../../testing/seeded';
import type { CompilingEngine } from '../compiling-engine';
import type { ModuleMaker } from '../order';
import type { Policy } from '../policy';
import { type Program, ProgramWriter } from './random-program';

/** The top bits of an address are ignored, so every address means something. One table maps the rest. */
const SPACE_BITS = 20;
const SPACE = 1 << SPACE_BITS;
/** Mapped as it is: vectors, handlers and the interrupt stack. */
const SYSTEM_END = 0x8000;
const STACK = 0x7000;
const CODE = 0x1_0000;
const CODE_END = 0x2_0000;
const DATA = 0x2_0000;
const DATA_END = 0x3_0000;
const TABLE = 0x8_0000;

const PAGE = 1;
const WRITE_PROTECTED = 4;
const STOP = [0x4e72, 0x2700];
const SSW_DATA_FAULT = 0x100;

/** The guest serves these itself; any other exception stops it, for the pager. */
const RETURNS_AT_ONCE = [
  Vector.Trace,
  Vector.ZeroDivide,
  Vector.Check,
  Vector.ConditionalTrap,
  ...Array.from({ length: 16 }, (_, trap) => Vector.FirstTrap + trap),
];

function videoOf({ memories }: Rig) {
  return memories.regions.find(({ kind }) => kind === 'video');
}

function divertVideo(rig: Rig, accesses: 'none' | 'writes' | 'all') {
  const video = videoOf(rig);
  if (video) rig.memories.divert(video, accesses);
}

export class Lockstep {
  readonly rigs: Rig[];
  /** The exceptions that stopped the guest, by vector. */
  readonly served = new Map<number, number>();

  private readonly writer: ProgramWriter;
  private random = new Seeded(0);
  private program: Program = { words: [], starts: [] };
  private origin = CODE;
  private pageShift = 12;
  private supervisor = false;

  constructor(policy: Policy, makeModule?: ModuleMaker, layout?: Layout) {
    this.rigs = [new Rig('interpreter', { layout }), new Rig('jit', { layout, policy, host: { makeModule } })];
    this.writer = new ProgramWriter(this.rigs[0].cpu);
  }

  get statistics() {
    return ((this.rigs[1].processor as Sequencer).engine as CompilingEngine).statistics;
  }

  run(seed: number, pageShift: number, instructions: number) {
    const random = (this.random = new Seeded(seed));
    this.pageShift = pageShift;
    this.supervisor = random.below(3) === 0;
    this.setUp();
    const end = this.rigs[0].processor.instructions + instructions;
    for (let pause = 0; this.rigs[0].processor.instructions < end && pause < instructions / 20; pause++) {
      const count = 1 + random.below(random.pick([60, 600, 3000]));
      this.each((rig) => rig.processor.run(count));
      this.compare(`seed ${seed}, pause ${pause}`, pause % 16 === 0);
      this.intervene();
    }
    this.compare(`seed ${seed}, at the end`, true);
  }

  private each(act: (rig: Rig) => void) {
    this.rigs.forEach(act);
  }

  private compare(where: string, withMemory: boolean) {
    const [reference, compiled] = this.rigs.map(({ processor, bus }) => ({
      ...Object.fromEntries(
        Object.entries(processor.parts)
          .filter(([name]) => withMemory || name === 'cpu')
          .map(([name, part]) => [name, part.save()]),
      ),
      cycles: bus.cycles.splice(0),
    }));
    if (JSON.stringify(reference) !== JSON.stringify(compiled)) expect(compiled, where).toEqual(reference);
    if (!withMemory) return;
    this.rigs[0].memories.regions.forEach(({ name, at, size }, number) => {
      const [expected, actual] = this.rigs.map(({ memories }) =>
        memories.regions[number].contents.reversedView(0, size),
      );
      if (Buffer.compare(expected, actual) === 0) return;
      const address = at + size - 1 - expected.findIndex((byte, index) => byte !== actual[index]);
      expect.fail(`${where}: the byte at $${address.toString(16)} of ${name} differs`);
    });
  }

  private setUp() {
    const { random, pageShift } = this;
    const data = random.bytes(0x400);
    const descriptors = Array.from({ length: SPACE >> pageShift }, (_, page) => this.descriptorFor(page << pageShift));
    this.each((rig) => {
      rig.reset();
      rig.bus.forget();
      for (let address = DATA; address < DATA_END; address += data.length) rig.ram.writeBytes(address, data);
      descriptors.forEach((descriptor, page) => rig.ram.write(TABLE + page * 4, 4, descriptor));
      const mmu = rig.cpu.mmu as PagedMmu;
      mmu.setRoot(mmu.crp, 0x8000_0002, (rig.ramAt + TABLE) | 0);
      mmu.setTranslationControl(
        0x8000_0000 | (pageShift << 20) | ((32 - SPACE_BITS) << 16) | ((SPACE_BITS - pageShift) << 12),
      );
      mmu.reconfigure(true);
    });
    this.loadProgram();
    this.restart();
  }

  /**
   * Most pages are data, many of them one and the same; some are the code again, absent, protected or a device. On the
   * test board some are video RAM, or the last page of RAM.
   */
  private descriptorFor(address: number): number {
    const { random } = this;
    const { ramAt } = this.rigs[0];
    if (address < SYSTEM_END)
      return (ramAt + address) | PAGE | (address < STACK - 0x1000 && this.pageShift <= 13 ? WRITE_PROTECTED : 0);
    if (address >= CODE && address < CODE_END) return address | PAGE;
    const within = (start: number, end: number) => (start + random.below(end - start)) & (-1 << this.pageShift);
    const rare = [
      0,
      0,
      within(ramAt + DATA, ramAt + DATA_END) | PAGE | WRITE_PROTECTED,
      DEVICE | PAGE,
      NOWHERE | PAGE,
      within(CODE, CODE_END) | PAGE,
      ...(videoOf(this.rigs[0]) ? [VIDEO | PAGE, (-1 << this.pageShift) | PAGE] : []),
    ];
    return random.below(6) === 0 ? random.pick(rare) : within(ramAt + DATA, ramAt + DATA_END) | PAGE;
  }

  /** As DMA would: behind the processor's back, and often over a page boundary. */
  private loadProgram() {
    const { random } = this;
    const program = (this.program = this.writer.write(random, 10 + random.below(70), this.supervisor));
    this.origin = CODE + 0x8000 - 2 * random.below(2 * program.words.length);
    const bytes = Uint8Array.from(program.words.flatMap((word) => [word >> 8, word]));
    this.each((rig) => rig.code.writeBytes(this.origin, bytes));
  }

  private restart() {
    const { random } = this;
    // The program also runs at addresses that differ in the bits that the MMU ignores.
    const pc = this.origin + random.pick(this.program.starts) + random.below(3) * SPACE;
    const nearBoundary = () => (random.long() & ~0xfff) - random.below(16);
    const pointers = () =>
      random.pick([random.long(), random.long(), random.long() & ~3, nearBoundary(), nearBoundary()]);
    const registers = Array.from({ length: 15 }, (_, register) => (register < Slot.A0 ? random.value() : pointers()));
    if (random.below(8) === 0) registers[Slot.A0 + random.below(7)] = this.origin + random.pick(this.program.starts);
    const trace = random.below(10) === 0 ? random.pick([SR_TRACE_ALL, SR_TRACE_FLOW]) : 0;
    const sr = trace | (this.supervisor ? SR_SUPERVISOR : 0) | random.below(32);
    const usp = pointers();
    const nonzeroFpcr = random.below(4) === 0 ? random.below(0x100) : 0;
    this.each((rig) => {
      for (let vector = 0; vector < 64; vector++) {
        rig.loadLongs(vector * 4, HANDLERS + vector * 4);
        rig.load(HANDLERS + vector * 4, RETURNS_AT_ONCE.includes(vector) ? [NOP, RTE] : STOP);
      }
      rig.set({ sr, pc, usp, isp: STACK, msp: STACK, sfc: 1, dfc: 1 });
      registers.forEach((value, register) => rig.processor.setRegister(register, value));
      rig.cpu.fpu.fpcr = nonzeroFpcr;
      rig.cpu.stopped = false;
      rig.cpu.doubleFault = undefined;
      rig.processor.setInterruptLevel(0);
    });
  }

  private intervene() {
    const { random } = this;
    const { cpu } = this.rigs[0];
    if (cpu.stopped) return this.serve((cpu.pc - HANDLERS) / 4 - 1);
    const chance = random.below(100);
    const lost = (cpu.pc & (SPACE - 1)) >= CODE_END;
    if (chance === 0) this.loadProgram();
    if (chance < 30 || lost || cpu.doubleFault) this.restart();
    else if (chance < 40) this.each((rig) => rig.processor.setInterruptLevel(1 + (chance % 7)));
    else if (chance < 45) this.each((rig) => (rig.cpu.mmu as PagedMmu).reconfigure(true));
    else if (chance < 51) this.each((rig) => divertVideo(rig, (['none', 'writes', 'all'] as const)[chance % 3]));
  }

  private serve(vector: number) {
    const { random, pageShift } = this;
    const top = this.rigs[0].cpu.slots[Slot.Sp];
    const isInterrupt = vector > Vector.SpuriousInterrupt && vector < Vector.FirstTrap;
    this.served.set(vector, (this.served.get(vector) ?? 0) + 1);
    if (top < 0 || top > STACK || (vector !== Vector.BusError && !isInterrupt)) return this.restart();
    const { ssw = 0, faultAddress = 0 } = this.rigs[0].frame;
    const address = faultAddress & (SPACE - 1);
    if (!isInterrupt && (ssw & SSW_DATA_FAULT) === 0) return this.restart();
    const byHand = address < CODE_END || random.below(4) === 0;
    const descriptor = ((this.rigs[0].ramAt + DATA + random.below(DATA_END - DATA)) & (-1 << pageShift)) | PAGE;
    this.each((rig) => {
      rig.processor.setInterruptLevel(0);
      if (!isInterrupt && byHand) rig.ram.write(top + 0x0a, 2, ssw & ~SSW_DATA_FAULT);
      else if (!isInterrupt) {
        rig.ram.write(TABLE + (address >> pageShift) * 4, 4, descriptor);
        (rig.cpu.mmu as PagedMmu).flushPage(0, 0, faultAddress);
      }
      rig.set({ pc: HANDLERS + Vector.Trace * 4 });
      rig.cpu.stopped = false;
    });
  }
}
