import type { Difference, Explanation } from '../suite';
import { ILLEGAL_TEXT } from './assembler-syntax';

function wordsOf({ name }: Difference): number[] {
  return name.split(' ').map((word) => parseInt(word, 16));
}

/** For instructions by their mnemonics: whether the first two words have a bit set that the manual shows as 0. */
const RESERVED_BITS: readonly [RegExp, (first: number, second: number) => boolean][] = [
  [/^(cmp2|chk2|moves)[bwl] /, (_, second) => (second & 0x07ff) !== 0],
  [/^(mul|div)[us]l/, (_, second) => (second & 0x83f8) !== 0],
  [/^bf(tst|chg|clr|set)/, (_, second) => (second & 0xf000) !== 0],
  [/^bf(ext|ffo|ins)/, (_, second) => (second & 0x8000) !== 0],
  [/^cas[bwl]/, (_, second) => (second & 0xfe38) !== 0],
  [/^cas2/, (_, second) => (second & 0x0e38) !== 0],
  [/^(pflusha|fmovecr)/, (first) => (first & 0x3f) !== 0],
  [/^ptest/, (_, second) => (second & 0x0100) === 0 && (second & 0x00e0) !== 0],
  [/^fmove[bwlsdx] fp\d/, (_, second) => second >> 13 === 3 && (second & 0x7f) !== 0],
  [/^fmovep fp\d.*,d\d;/, (_, second) => (second & 0x0f) !== 0],
  [/^fmovem?l /, (_, second) => second >> 14 === 2 && (second & 0x03ff) !== 0],
  [/^fmovemx /, (_, second) => (second & ((second & 0x0800) !== 0 ? 0x078f : 0x0700)) !== 0],
  [/^fmovex fp\d,fp/, (first) => (first & 0x3f) !== 0],
  [/^fb/, (first) => (first & 0x20) !== 0],
  [/^f(s|db|trap)/, (first, second) => (first & 0x1c0) === 0x40 && (second & 0xffe0) !== 0],
];

/** The FPU's operations that have a second, unofficial number. */
const SECOND_OPMODES = [
  0x05, 0x07, 0x0b, 0x13, 0x17, 0x1b, 0x29, 0x2a, 0x2b, 0x2c, 0x2d, 0x2e, 0x2f, 0x39, 0x3b, 0x3c, 0x3d, 0x3e, 0x3f,
];

function isFpuOperation([first, second]: number[]): boolean {
  return first >> 6 === 0xf200 >> 6 && (second & 0xa000) === 0;
}

export const BINUTILS_EXPLANATIONS: readonly Explanation[] = [
  {
    reason: 'A reserved bit is set. objdump refuses that, and the chips ignore it.',
    covers(difference) {
      const [first, second] = wordsOf(difference);
      const { expected, actual } = difference;
      return (
        expected === ILLEGAL_TEXT && RESERVED_BITS.some(([name, isSet]) => name.test(actual) && isSet(first, second))
      );
    },
  },
  {
    reason:
      'objdump also knows what only the 68851 has, the control registers of later processors, and a marker of its own.',
    covers: ({ expected, actual }) =>
      actual === ILLEGAL_TEXT
        ? /^(p(?!ack|ea)|swbeg)/.test(expected)
        : /^movec (.*,)?\d+[,;]/.test(actual) && expected.startsWith('movec'),
  },
  {
    reason: 'The 68881 takes some unassigned operation numbers for their neighbours, as Hatari confirms.',
    covers: (difference) =>
      difference.expected === ILLEGAL_TEXT &&
      isFpuOperation(wordsOf(difference)) &&
      SECOND_OPMODES.includes(wordsOf(difference)[1] & 0x7f),
  },
  {
    reason:
      'objdump admits operands that the manual forbids: SUBQ.B to An, and a register that cannot hold an FPU’s operand.',
    covers: ({ expected, actual }) =>
      actual === ILLEGAL_TEXT && /^(subqb \d,a\d|f\w+[xdp] d\d|fmovem?l (.*,)?[da]\d)[,;]/.test(expected),
  },
  {
    reason: 'An addressing mode that does not exist makes an F-line word, even for an operation that does not use it.',
    covers: ({ name, actual }) => actual === ILLEGAL_TEXT && /^f23[d-f] [01]/.test(name),
  },
  {
    reason: 'objdump reads one immediate long for a list of the FPU’s control registers. Each register has its own.',
    covers: ({ name, expected, actual }) =>
      name.startsWith('f23c') && [expected, actual].every((text) => /^fmoveml \S+,fp\w+\//.test(text)),
  },
  {
    reason: 'objdump leaves the operand of FTRAPcc out of its length.',
    covers: ({ expected, actual }) => /^ftrap/.test(expected) && expected === actual.replace(/\d words/, '2 words'),
  },
  {
    reason: 'An empty list of the FPU’s control registers stands for FPIAR, as Hatari confirms.',
    covers: ({ name, actual }) => /^f2[0-3]. [8a][0-3]00$/.test(name) && actual.includes('fpiar'),
  },
  {
    reason:
      'FMOVEM names the order of its list apart from its addressing mode. objdump refuses the two if they disagree.',
    covers(difference) {
      const [first, second] = wordsOf(difference);
      const disagree = ((first & 0x38) === 0x20) === ((second & 0x1000) !== 0);
      return difference.expected === ILLEGAL_TEXT && difference.actual.startsWith('fmovemx') && disagree;
    },
  },
];
