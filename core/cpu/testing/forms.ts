/** Every row of the instruction table, in each of its sizes and addressing modes. */
import { Random } from '../../../tests/conformance/random';
import { rowsOf } from '../../chipset/rows';
import type { Cpu } from '../cpu';
import { Decoder } from '../decoder';
import { disassemble } from '../disassembler';
import type { Instruction } from '../instruction';
import type { Row } from '../table/row';
import { CODE } from './rig';

export interface Form {
  readonly words: readonly number[];
  readonly instruction: Instruction;
  readonly text: string;
}

interface AddressingMode {
  readonly mode: number;
  /** Any, if absent. */
  readonly register?: number;
  readonly words: readonly number[];
}

/** The index register is D7. Displacements are whole pages, so an operand lies as far from a page's end as its base. */
function addressingModes(absoluteOffset: number): AddressingMode[] {
  const indexed = [
    [0x7a00],
    [0x7930, 0x0123, 0x4000],
    [0x7922, 0x3000, 0x5000],
    [0x7d37, 0x0001, 0x0000, 0x0002, 0x0000],
  ];
  return [
    ...[0, 1, 2, 3, 4].map((mode) => ({ mode, words: [] })),
    { mode: 5, words: [0xa000] },
    ...indexed.map((words) => ({ mode: 6, words })),
    { mode: 7, register: 0, words: [(0xc000 + absoluteOffset) & 0xffff] },
    { mode: 7, register: 1, words: [0x6543, (0x2000 + absoluteOffset) & 0xffff] },
    { mode: 7, register: 2, words: [0x6000] },
    ...[indexed[0], indexed[3]].map((words) => ({ mode: 7, register: 3, words })),
    { mode: 7, register: 4, words: [] },
  ];
}

const NO_MODE: AddressingMode = { mode: 0, words: [] };
const LONGEST_INSTRUCTION = 11;
const ATTEMPTS = 6;
/** With these bits of its extension clear, a bit field begins in the byte at its effective address. */
const BIT_FIELD_BYTE_OFFSET = 0x0e00;

/** D0 is compared and D1 or D2 stored; CAS2's pointers are A0 and A1. */
const FIXED_WORDS: Readonly<Record<string, readonly number[]>> = { CAS: [0x0040], CAS2: [0x8040, 0x9080] };

/** A word that fits a pattern. Letters that `fields` leaves out are random. */
export function fillPattern(pattern: string, fields: Readonly<Record<string, number>>, random: Random): number {
  const left = { ...fields };
  let word = 0;
  [...pattern.replaceAll(' ', '')].reverse().forEach((symbol, position) => {
    const bit = /[01]/.test(symbol) ? Number(symbol) : (left[symbol] ?? random.below(2)) & 1;
    if (symbol in left) left[symbol] >>= 1;
    word |= bit << position;
  });
  return word;
}

/** `absoluteOffset` is how far from a page boundary the absolute addresses lie. */
export function allForms(cpu: Cpu, seed: number, absoluteOffset = 0): Form[] {
  const random = new Random(seed);
  const rows = rowsOf(cpu.chips);
  const decoder = new Decoder(rows);
  const modes = addressingModes(absoluteOffset);
  const decode = (words: readonly number[]): Instruction => decoder.decode((offset) => words[offset / 2]);

  function attempt(row: Row, s: number, first: AddressingMode, second: AddressingMode): Form | undefined {
    const [register, secondRegister] = [first, second].map((mode) => mode.register ?? random.below(8));
    const fields = { s, ...(second !== NO_MODE && { m: second.mode, r: secondRegister }) };
    const opcode = fillPattern(row.bits, { ...fields, e: (first.mode << 3) | register }, random);
    const filler = Array.from({ length: LONGEST_INSTRUCTION }, () => random.below(0x1_0000));
    const head = [...(FIXED_WORDS[row.name] ?? (row.extension ? [fillPattern(row.extension, {}, random)] : []))];
    if (row.name.startsWith('BF')) head[0] &= ~BIT_FIELD_BYTE_OFFSET;
    const draft = [opcode, ...head, ...filler];
    if (decode(draft).row !== row) return undefined;
    // With (An) in place of each effective address, the length tells where the words of the real ones go.
    let plainOpcode = first.words.length > 0 ? (opcode & ~0o77) | 0o20 : opcode;
    if (second.words.length > 0) plainOpcode = (plainOpcode & ~0o700) | 0o200;
    const plain = decode([plainOpcode, ...draft.slice(1)]);
    const words = [...draft.slice(0, plain.length / 2), ...first.words, ...second.words];
    const instruction = decode(words);
    return { words, instruction, text: disassemble(instruction, CODE) };
  }

  function* formsOf(row: Row): Generator<Form> {
    const sizeBits = row.bits.split('s').length - 1;
    const hasDestination = row.bits.includes('mmm');
    for (let s = 0; s < 1 << sizeBits; s++) {
      for (const first of row.bits.includes('e') ? modes : [NO_MODE]) {
        for (const second of hasDestination ? modes : [NO_MODE]) {
          let form: Form | undefined;
          for (let count = 0; count < ATTEMPTS && !form; count++) form = attempt(row, s, first, second);
          if (form) yield form;
        }
      }
    }
  }

  return rows.filter((row) => !row.illegal).flatMap((row) => [...formsOf(row)]);
}
