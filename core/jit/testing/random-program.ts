/** Seeded programs of every kind of instruction, with branches and calls among them that make loops of any shape. */
import { rowsOf } from '../../chipset/rows';
import type { Cpu } from '../../cpu/cpu';
import { Decoder } from '../../cpu/decoder';
import { Flow } from '../../cpu/instruction';
import type { Row } from '../../cpu/table/row';
import type { Seeded } from '../../testing/seeded';

export interface Program {
  readonly words: number[];
  /** The byte offsets of its instructions. */
  readonly starts: number[];
}

const BRA = 0x6000;
const BSR = 0x6100;
const RTS = 0x4e75;
const JSR_RELATIVE = 0x4eba;
const LONGEST_INSTRUCTION = 11;

/** These would end the game at once, or leave the machine waiting. */
const LEFT_OUT = /^(STOP|RESET|PMOVE|MOVEC|DC\.W)$/;

export class ProgramWriter {
  private readonly decoder: Decoder;
  private readonly rows: Row[];

  constructor(cpu: Cpu) {
    const rows = rowsOf(cpu.chips);
    this.decoder = new Decoder(rows);
    this.rows = rows.filter(({ name, flow }) => !LEFT_OUT.test(name) && (flow === undefined || name === 'TRAP'));
  }

  write(random: Seeded, length: number, supervisor: boolean): Program {
    // A few rows at a time, so that each meets itself and its neighbours often.
    const allowed = this.rows.filter((row) => supervisor || !row.privileged);
    const rows = Array.from({ length: 12 }, () => random.pick(allowed));
    const words: number[] = [];
    const starts: number[] = [];
    const labels: number[] = [];
    for (let count = 0; count < length; count++) {
      starts.push(words.length * 2);
      if (random.below(20) === 0) words.push(...unrolledMoves(random));
      else if (random.below(5) > 0) words.push(...this.instruction(random, random.pick(rows)));
      else if (random.below(12) === 0) words.push(RTS);
      else labels.push(words.push(...branch(random), 0) - 1);
    }
    for (const label of labels) words[label] = random.pick(starts) - label * 2;
    words.push(BRA, -(words.length + 1) * 2);
    return { words, starts };
  }

  private instruction(random: Seeded, row: Row): number[] {
    for (;;) {
      const words = [row.bits, ...(row.extension ? [row.extension] : [])].map((pattern) => fill(pattern, random));
      while (words.length < LONGEST_INSTRUCTION) words.push(random.value() & 0xffff);
      const instruction = this.decoder.decode((offset) => words[offset / 2]);
      const usable = instruction.flow === Flow.Next || instruction.row === row;
      if (usable && !LEFT_OUT.test(instruction.row.name)) return words.slice(0, instruction.length / 2);
    }
  }
}

/** One MOVE or CLR several times over, to (An)+ or -(An). */
function unrolledMoves(random: Seeded): number[] {
  const target = random.pick(['011', '100']);
  const move = `00 ${random.pick(['01', '10', '11'])} rrr ${target} ${random.pick(['000', '011', '100'])} rrr`;
  const clear = `0100 0010 ${random.pick(['00', '01', '10'])} ${target} rrr`;
  return new Array<number>(2 + random.below(7)).fill(fill(random.pick([move, move, move, clear]), random));
}

/** All but the displacement. */
function branch(random: Seeded): number[] {
  const condition = random.below(16) << 8;
  const conditional = condition < 0x200 ? BRA | 0x600 : BRA | condition;
  const floating = 0xf280 | random.below(32);
  const loops = [[0x50c8 | condition | random.below(8)], [0xf248 | random.below(8), random.below(32)]];
  return random.pick([
    [conditional],
    [conditional],
    [conditional],
    [conditional],
    [floating],
    [BRA],
    [BSR],
    [JSR_RELATIVE],
    ...loops,
  ]);
}

function fill(pattern: string, random: Seeded): number {
  const symbols = pattern.replaceAll(' ', '');
  // Half of all effective addresses are data registers, which keeps flags and values flowing between instructions.
  const plain = random.below(2) ? symbols.replace('eeeeee', '000eee') : symbols;
  return parseInt(
    plain.replace(/[^01]/g, () => `${random.below(2)}`),
    2,
  );
}
