/** Runs one instruction under a pager, with handlers that treat its faults in every way that a kernel may. */
import type { EngineName } from '../../core/cpu/processor';
import { SR_SUPERVISOR, Vector } from '../../core/cpu/registers';
import { CODE, type Frame, INTERRUPT_STACK, type Layout, NOP, type Registers } from '../../core/cpu/testing';
import type { Form } from '../../core/cpu/testing/forms';
import { type Backing, Pager, SYSTEM } from '../../core/cpu/testing/pager';
import { PAGE_BYTES } from '../../core/memory/layout';
import { Random } from '../conformance/random';

/** The special status word (MC68030 User's Manual, 8.2.1). */
const [FC, FB, RC, RB, DF, RM, RW] = [15, 14, 13, 12, 8, 7, 6].map((bit) => 1 << bit);
const SSW = 0x0a;
const STAGE_C = 0x0c;
const STAGE_B = 0x0e;
const DATA_INPUT = 0x2c;

const MOST_FAULTS = 200;
/** The instruction lies in the page below this boundary, or across it. */
export const CODE_BOUNDARY = 0x1234_5000;
const KERNEL_CODE = CODE - 0x100;
const KERNEL_DATA = 0x7700_0000;
const KERNEL_PAGES = [-1, 0, 1].map((page) => KERNEL_DATA + page * PAGE_BYTES);
const MOVEM_FROM_A0_PLUS = [0x4cd8, 0x00ff];
const CMPM_A0_A1 = [0xb388];

export type Handler = (trial: Trial, frame: Frame) => void;

export interface Outcome {
  readonly registers: Record<string, unknown>;
  readonly memory: Buffer;
  /** Byte by byte. */
  readonly cycles: string[];
}

export class Trial {
  readonly pager: Pager;
  /** How many the last run took. */
  faults = 0;

  private form!: Form;
  private start: Partial<Registers> = {};
  private readonly busyFpu;

  constructor(engine: EngineName, layout: Layout) {
    this.pager = new Pager(engine, layout);
    const { rig } = this;
    // FMOVECR: a power of ten for each register.
    for (let fp = 0; fp < 8; fp++) rig.execute([0xf200, 0x5c32 + fp * 0x81]);
    this.busyFpu = rig.cpu.fpu.save();
    rig.load(KERNEL_CODE, [...MOVEM_FROM_A0_PLUS, ...CMPM_A0_A1, NOP]);
  }

  get rig() {
    return this.pager.rig;
  }

  /** Every address register, and every pointer that one of them leads to, will lie `offset` bytes from a page boundary. */
  fillPages(offset: number): void {
    const random = new Random(offset);
    const { blankPage } = this.pager;
    blankPage.forEach((_, index) => (blankPage[index] = random.long()));
    for (let byte = 0; byte < 4; byte++) blankPage[(offset + byte) & 0xfff] = (0x3456_7000 + offset) >> (24 - 8 * byte);
    this.start = { d7: 0x2000, ccr: 'X-Z--' };
    for (let n = 0; n < 7; n++) this.start[`d${n}`] = random.long() >>> (4 * n);
    for (let n = 0; n < 8; n++) this.start[`a${n}`] = 0x2010_0000 + n * 0x4_0000 + offset;
  }

  /** Finds the pages that the instruction needs, and gives how it ends when they are all there. */
  prepare(form: Form, backing: Backing, pc = CODE_BOUNDARY - PAGE_BYTES / 2): Outcome {
    this.form = form;
    this.start.pc = pc;
    this.pager.install(form.words, pc, backing);
    for (const page of KERNEL_PAGES) this.pager.share(page, CODE);
    this.run(mapPage, false);
    // A CAS that fails loads the value with which it will succeed.
    if (form.instruction.row.name.startsWith('CAS')) this.start.d0 = this.rig.registers.d0;
    return this.run(() => {
      throw new Error(`${form.text} faults with all its pages mapped`);
    }, true);
  }

  run(handler: Handler, mapped: boolean): Outcome {
    const { rig, pager } = this;
    const { instruction } = this.form;
    const coprocessor = instruction.opcode >= 0xf000;
    pager.restart(mapped);
    if (coprocessor) rig.cpu.fpu.load(this.busyFpu);
    rig.set(instruction.row.privileged ? { ...this.start, a7: undefined } : { sr: 0, ...this.start });
    rig.processor.run(1);
    for (this.faults = 0; rig.vector === Vector.BusError; this.faults++) {
      if (this.faults === MOST_FAULTS) throw new Error(`${this.form.text} faults for ever with ${handler.name}`);
      handler(this, rig.frameAt(this.stackTop));
      this.resume();
    }
    const { tc, crp, srp, tt } = pager.mmu;
    // A handler may have moved the stack that a user's instruction does not see.
    const { registers } = rig;
    if (!instruction.row.privileged) registers.a7 = registers.isp = 0;
    return {
      registers: Object.assign(
        registers,
        coprocessor && { others: JSON.stringify([rig.cpu.fpu.save(), tc, crp, srp, tt]) },
      ),
      memory: pager.contents(),
      cycles: rig.bus.cycles.flatMap(({ write, address, size, value }) =>
        Array.from(
          { length: size },
          (_, byte) => `${+write} ${address + byte} ${(value >>> (8 * (size - 1 - byte))) & 0xff}`,
        ),
      ),
    };
  }

  /** From the start of RAM. */
  get stackTop(): number {
    return this.rig.cpu.slots[15] - SYSTEM;
  }

  /** RTE may leave an instruction that it has not begun to the engine. */
  private resume(): void {
    const { rig } = this;
    const { ssw } = rig.frameAt(this.stackTop);
    const { pc } = rig.returnFromHandler();
    if ((ssw! & DF) === 0 && pc === this.start.pc) rig.processor.run(1);
  }

  /** Runs two instructions that fault in their turn, as another process might while this one waits for its page. */
  runAnotherTask(): void {
    const { rig, pager } = this;
    const { registers } = rig;
    const cycles = [...rig.bus.cycles];
    rig.set({ pc: SYSTEM + KERNEL_CODE, a0: KERNEL_DATA - 6, a1: KERNEL_DATA + PAGE_BYTES - 1 });
    for (const page of KERNEL_PAGES) pager.unmap(page);
    for (let count = 0; count < 2; count++) {
      rig.processor.run(1);
      while (rig.vector === Vector.BusError) {
        pager.map(rig.frameAt(this.stackTop).faultAddress!, false);
        rig.returnFromHandler();
      }
    }
    rig.set(registers);
    rig.bus.cycles = cycles;
  }
}

/** Where a handler looks for the address (8.2.1). */
function addressOf({ ssw, format, pc, faultAddress, stageBAddress }: Frame): number {
  if ((ssw! & DF) !== 0) return faultAddress!;
  const stageB = format === 0xa ? pc + 4 : stageBAddress!;
  return (ssw! & FC) !== 0 ? stageB - 2 : stageB;
}

/** Gives no more right than the cycle needs, so a write faults again after a read. */
export const mapPage: Handler = ({ pager }, frame) => pager.map(addressOf(frame), (frame.ssw! & (RW | RM)) !== RW);

export const justReturn: Handler = () => {};

/** As a kernel does that delivers a signal: the frame is kept elsewhere while other code uses the stack. */
export const mapPageLater: Handler = (trial, frame) => {
  const { rig, stackTop } = trial;
  const kept = rig.ram.readBytes(stackTop, rig.frameBytes(frame));
  // The frame comes back to a new place, unless the instruction itself runs on this stack.
  const place = (frame.sr & SR_SUPERVISOR) === 0 ? INTERRUPT_STACK - 0x402 : stackTop;
  rig.set({ a7: SYSTEM + INTERRUPT_STACK });
  trial.runAnotherTask();
  rig.ram.writeBytes(place, kept);
  rig.set({ a7: SYSTEM + place });
  mapPage(trial, frame);
};

/** As a kernel does that is short of memory. The chip has the instruction's words, and never misses their page. */
export const mapPageInPlaceOfCode: Handler = (trial, frame) => {
  if ((frame.ssw! & (DF | 1)) === (DF | 1)) trial.pager.unmap(frame.pc);
  mapPage(trial, frame);
};

/** Makes the cycle itself, and maps nothing (8.2.2). It could only emulate a read-modify-write whole, so it maps those. */
export const makeCycle: Handler = (trial, frame) => {
  const { rig, pager, stackTop } = trial;
  const ssw = frame.ssw!;
  if ((ssw & RM) !== 0) return mapPage(trial, frame);
  const { physical } = rig.cpu.memory;
  const bytes = (ssw & DF) !== 0 ? (ssw >> 4) & 3 || 4 : 2;
  let value = 0;
  for (let byte = 0; byte < bytes; byte++) {
    const address = pager.physical(addressOf(frame) + byte);
    if ((ssw & RW) !== 0) value = (value << 8) | physical.read(address, 1);
    else physical.write(address, 1, frame.dataOutput! >> (8 * (bytes - 1 - byte)));
  }
  if ((ssw & DF) === 0) rig.ram.write(stackTop + ((ssw & FB) !== 0 ? STAGE_B : STAGE_C), 2, value);
  else if ((ssw & RW) !== 0) rig.ram.write(stackTop + DATA_INPUT, 4, value);
  rig.ram.write(stackTop + SSW, 2, ssw & ~(DF | RB | RC));
};
