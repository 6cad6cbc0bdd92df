/** Random user-mode programs that keep to one page of data. Trente tries each piece, to see that it does. */
import { Decoder } from '../../../core/cpu/decoder';
import { disassemble } from '../../../core/cpu/disassembler';
import { Flow, type Instruction } from '../../../core/cpu/instruction';
import { moveFromConditionCodes } from '../../../core/cpu/instructions/system';
import { Mode } from '../../../core/cpu/operand';
import type { EngineName } from '../../../core/cpu/processor';
import { Space, Vector } from '../../../core/cpu/registers';
import { INTEGER_ROWS } from '../../../core/cpu/table';
import { MC68030, type Row } from '../../../core/cpu/table/row';
import { HANDLERS, ILLEGAL, longWords } from '../../../core/cpu/testing';
import { fillPattern } from '../../../core/cpu/testing/forms';
import { Pager, SYSTEM } from '../../../core/cpu/testing/pager';
import { PAGE_BYTES } from '../../../core/memory/layout';
import { NOT_FOUND } from '../../../core/mmu/atc';
import type { Random } from '../random';
import { suitsQemu } from './qemu-faults';

export const SEQUENCE_CODE = 0x2_0000;
/** A page lies between, so that an operand which strays from the window does not find the code. */
const WINDOW = SEQUENCE_CODE + 2 * PAGE_BYTES;

const WINDOW_FRAME = 0x6_0000;
const STOP = [0x4e72, 0x2700];

const PIECES = 24;
const ATTEMPTS = 20;
/** More than any piece runs. */
const PIECE_INSTRUCTIONS = 24;
export const MOST_INSTRUCTIONS = PIECES * PIECE_INSTRUCTIONS;
const LONGEST_INSTRUCTION = 11;

export interface State {
  /** D0 to A7, then the condition codes. */
  readonly registers: readonly number[];
  readonly window: Uint8Array;
}

export interface Sequence {
  readonly start: State;
  readonly words: readonly number[];
  readonly texts: readonly string[];
}

/** The flags that the manual leaves undefined, which the next instruction clears. */
const UNDEFINED_FLAGS: Readonly<Record<string, number>> = { CHK: 0b1111, DIVU: 0b1100, DIVS: 0b1100 };
const ANDI_TO_CCR = 0x023c;
const RESERVED_IN_MULTIPLY = 0x83f8;
const BRANCH_TO_NEXT = [0x6000, 2];
const OVERFLOW = 2;

const ROWS_OF_68030 = INTEGER_ROWS.filter(({ models = MC68030 }) => (models & MC68030) !== 0);
const ROWS = ROWS_OF_68030.filter(({ privileged, flow = Flow.Next }) => !privileged && flow === Flow.Next);
const decoder = new Decoder(ROWS_OF_68030);

/** Runs words in user mode, behind the MMU, with nothing mapped but them and the window. */
export class SequenceRunner {
  private readonly pager: Pager;

  constructor(engine: EngineName) {
    this.pager = new Pager(engine);
    this.pager.install([], SEQUENCE_CODE, 'ram');
    this.pager.share(WINDOW, WINDOW_FRAME);
    for (let vector = 0; vector < 256; vector++) this.pager.rig.load(HANDLERS + 4 * vector, STOP);
  }

  /** Gives nothing if an exception comes before the end, or an operand lies in the code. */
  run(start: State, words: readonly number[], offset: number, most: number): State | undefined {
    const { pager } = this;
    const { rig } = pager;
    const pc = SEQUENCE_CODE + 2 * offset;
    pager.restart(true);
    pager.map(SEQUENCE_CODE, false);
    pager.unmap(SEQUENCE_CODE + PAGE_BYTES);
    rig.load(pager.physical(pc), [...words, ILLEGAL]);
    rig.ram.writeBytes(WINDOW_FRAME, start.window);
    rig.set({ sr: start.registers[16], pc });
    rig.cpu.slots.set(start.registers.slice(0, 16));
    rig.processor.run(most);
    const frame = rig.cpu.stopped ? rig.frameAt(rig.registers.a7 - SYSTEM) : undefined;
    if (frame?.vector !== Vector.IllegalInstruction || frame.pc !== pc + 2 * words.length) return undefined;
    if (pager.mmu.atc.find(SEQUENCE_CODE, Space.UserData, -PAGE_BYTES) !== NOT_FOUND) return undefined;
    const registers = [...rig.cpu.slots.subarray(0, 15), rig.registers.usp, frame.sr].map((value) => value >>> 0);
    return { registers, window: rig.ram.readBytes(WINDOW_FRAME, PAGE_BYTES) };
  }
}

export class SequenceMaker {
  private readonly runner = new SequenceRunner('interpreter');

  constructor(private readonly random: Random) {}

  make(): Sequence {
    const window = new DataView(new ArrayBuffer(PAGE_BYTES));
    for (let at = 0; at < PAGE_BYTES; at += 4)
      window.setUint32(at, this.random.oneIn(3) ? this.pointer() & ~3 : this.number());
    const registers = Array.from({ length: 16 }, (_, index) => (index < 8 ? this.number() : this.pointer()));
    const start = { registers: [...registers, this.random.below(32)], window: new Uint8Array(window.buffer) };
    const words: number[] = [];
    let state: State = start;
    for (let count = 0; count < PIECES; count++) {
      const row = this.random.oneIn(6) ? undefined : this.random.pick(ROWS);
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        const body = row ? this.instruction(row) : this.idiom();
        if (!body) continue;
        const piece = [...this.repairs(state), ...body];
        const next = this.runner.run(state, piece, words.length, PIECE_INSTRUCTIONS);
        // QEMU itself dies of some overflows of a signed division.
        if (!next || (row?.name === 'DIVS' && (next.registers[16] & OVERFLOW) !== 0)) continue;
        words.push(...piece);
        state = next;
        break;
      }
    }
    return { start, words, texts: listing(words) };
  }

  private pointer(): number {
    return WINDOW + this.random.between(0x100, PAGE_BYTES - 0x100);
  }

  private number(): number {
    const { random } = this;
    if (random.oneIn(2)) return random.long() >>> (random.oneIn(3) ? random.below(32) : 0);
    return (random.pick([0, 0, 0, 0x20, 0x80, 0x100, 0x8000, 0x1_0000, 0x8000_0000]) + random.between(-2, 2)) >>> 0;
  }

  /** Brings some of the address registers that have strayed back to the window. */
  private repairs({ registers }: State): number[] {
    return registers.slice(8, 16).flatMap((value, n) => {
      const strayed = value < WINDOW || value >= WINDOW + PAGE_BYTES;
      return strayed && this.random.oneIn(2) ? [0x207c | (n << 9), ...longWords(this.pointer())] : [];
    });
  }

  private instruction(row: Row): number[] | undefined {
    const { random } = this;
    const words = [row.bits, ...(row.extension ? [row.extension] : [])].map((bits) => fillPattern(bits, {}, random));
    if (/^(MUL|DIV)/.test(row.name) && row.extension) words[1] &= ~RESERVED_IN_MULTIPLY;
    while (words.length < LONGEST_INSTRUCTION) words.push(...this.operandWords());
    // QEMU refuses a bit number with anything in its upper byte.
    if (row.bits.startsWith('0000 1000')) words[1] &= 0xff;
    const instruction = decode(words, 0);
    if (instruction.row !== row || !suitsQemu(instruction) || mayReadCode(instruction)) return undefined;
    return [...words.slice(0, instruction.length / 2), ...sequelOf(row)];
  }

  /** Words that stand a chance as a displacement, an address, an index or data. */
  private operandWords(): number[] {
    const { random } = this;
    const small = (): number => random.between(-0x80, 0x80) & 0xffff;
    const indirection = random.pick([0x00, 0x00, 0x02, 0x06, 0x40, 0x42]);
    return random.pick([
      () => [small()],
      () => [random.below(8)],
      () => [random.below(0x1_0000) & ~0x0100],
      () => [(random.below(0x1_0000) & 0xfe00) | 0x0120 | indirection, small(), small()],
      () => [random.between(0x2000, 0x2c00) & ~0x0100],
      () => longWords(this.pointer() & ~0x0100),
      () => longWords(this.number() & ~0x0100_0100),
    ])();
  }

  /** Changes of flow, and decimal arithmetic. */
  private idiom(): number[] {
    const { random } = this;
    const [x, y] = [random.below(4), 4 + random.below(4)];
    const condition = random.between(2, 15) << 8;
    const [addq, ror] = [0x5280 | x, 0xe298 | x];
    const digits = (register: number): number[] => [0x103c | (register << 9), parseInt(`${random.below(100)}`, 16)];
    const decimal = random.pick([0xc100 | (x << 9), 0x8100 | (x << 9), 0x4800]) | y;
    return random.pick([
      () => [0x6002 | condition, addq],
      () => [0x6000 | condition, 4, ror],
      () => [0x7000 | (y << 9) | random.below(4), ror, 0x50c8 | condition | y, 0xfffc],
      () => [0x6102, 0x6004, addq, 0x4e75],
      () => [0x4eba, 4, 0x6004, 0x4e74, 2 * random.below(4)],
      () => [0x487a, 8, 0x3f3c, random.below(32), 0x4e77],
      () => [...digits(x), ...digits(y), 0x44fc, random.below(32), decimal, ANDI_TO_CCR, 0b10101],
    ])();
  }
}

function decode(words: readonly number[], index: number): Instruction {
  return decoder.decode((offset) => words[index + offset / 2]);
}

function sequelOf({ name, execute }: Row): number[] {
  // After MOVE from CCR or TRAPcc, QEMU loses the Z of a bit operation in the same block.
  if (execute === moveFromConditionCodes || name.startsWith('TRAP')) return BRANCH_TO_NEXT;
  return name in UNDEFINED_FLAGS ? [ANDI_TO_CCR, 0x1f & ~UNDEFINED_FLAGS[name]] : [];
}

/** The code is not all there while it is tried, and does not end alike on the two machines. */
function mayReadCode({ source, target }: Instruction): boolean {
  return [source, target].some(
    ({ inProgram, mode, value }) => inProgram && (mode !== Mode.Relative || value < PAGE_BYTES),
  );
}

function listing(words: readonly number[]): string[] {
  const texts: string[] = [];
  for (let index = 0; index < words.length;) {
    const instruction = decode(words, index);
    texts.push(disassemble(instruction, SEQUENCE_CODE + 2 * index));
    index += instruction.length / 2;
  }
  return texts;
}
