/** Where Hatari 2.4 departs from the MC68881/MC68882 User's Manual, whose sections are cited, or from MPFR. */
import { CC_INFINITY, CC_ZERO, INEX1, INEX2, OPERR, OVFL, SNAN, UNFL } from '../../../core/fpu/layout';
import { explanationsOf, type Probe, type Quirk } from './probe-lines';

const VALUE = /^(fp\d|m\d+|operand)$/;
/** Other exceptions lead to other traps, and so to anything. */
const ANYTHING = /./;

const [FMOD, FREM, FSUB, FSINCOS] = [0x4821, 0x4825, 0x4828, 0x4831];
const [STORE_EXTENDED, STORE_WORD, PACK_ONE_DIGIT] = [0x6800, 0x7000, 0x6c01];
const PRECISION = 0xc0;

function onlyTheirs({ theirs, ours }: Probe): number {
  return theirs.exceptions & ~ours.exceptions;
}

function sourceExponent({ given }: Probe): number {
  return parseInt(given.source?.slice(0, 4) ?? '', 16) & 0x7fff;
}

/** The exceptional operand, less its sign. */
function magnitude(operand = ''): string {
  return (parseInt(operand.charAt(0), 16) & 7) + operand.slice(1);
}

const ARITHMETIC: readonly Quirk[] = [
  {
    reason:
      "Hatari's transcendentals miss the last bit, and its sines of huge numbers every bit. Ours are MPFR's (fpu-mpfr-functions).",
    shows: ({ kind, theirs, ours }) =>
      kind === 'transcendental' && theirs.exceptions === ours.exceptions && (ours.exceptions & INEX2) !== 0,
    excuses: /^(fp\d|operand|fpsr|d0)$/,
  },
  {
    reason:
      'Hatari flags INEX2 on exact transcendentals such as ln 1, and omits it when 2^x or 10^x overflows far. We flag it when the result is inexact (6.1.7).',
    shows: ({ kind, theirs, ours }) => kind === 'transcendental' && (theirs.exceptions ^ ours.exceptions) === INEX2,
    excuses: ANYTHING,
  },
  {
    reason: 'Hatari takes some remainders of exactly zero for underflows or overflows (6.1.4, 6.1.5).',
    shows: (probe) =>
      [FMOD, FREM].includes(probe.command) &&
      (probe.ours.conditions & CC_ZERO) !== 0 &&
      [UNFL, OVFL].includes(onlyTheirs(probe)),
    excuses: ANYTHING,
  },
  {
    reason: "When FREM's quotient is 0, Hatari neither rounds the result nor checks it for underflow (FREM).",
    shows: ({ command, theirs, ours }) =>
      command === FREM &&
      (ours.quotient & 0x7f) === 0 &&
      theirs.exceptions === 0 &&
      (ours.exceptions & (UNFL | INEX2)) !== 0,
    excuses: ANYTHING,
  },
  {
    reason: "Hatari gives (+inf) - (-inf) and (-inf) - (+inf) the wrong sign (FSUB's operation table).",
    shows: (probe) =>
      probe.command === FSUB &&
      sourceExponent(probe) === 0x7fff &&
      probe.given.fp0?.slice(1, 4) === 'fff' &&
      (probe.ours.conditions & probe.theirs.conditions & CC_INFINITY) !== 0,
    excuses: /^(fp0|fpsr|d0)$/,
  },
  {
    reason:
      "Hatari's decimal conversions lose digits at exponents of 999 and on denormals. Ours are MPFR's (fpu-mpfr-conversions).",
    shows: (probe) =>
      probe.kind === 'pack'
        ? sourceExponent(probe) < 64
        : probe.kind === 'unpack' && (sourceExponent(probe) & 0xfff) === 0x999 && (probe.ours.exceptions & INEX1) !== 0,
    excuses: VALUE,
  },
  {
    reason: 'Asked for one decimal digit, Hatari finds 0.5 inexact, and rounds away from zero to a power of ten.',
    shows: (probe) =>
      probe.command === PACK_ONE_DIGIT &&
      (sourceExponent(probe) === 0x3ffe
        ? onlyTheirs(probe) === INEX2
        : probe.theirs.fields.m32?.endsWith('0001') === true),
    excuses: ANYTHING,
  },
  {
    reason: "Hatari rounds a denormal to FPCR's precision on its way to memory, where only the format counts (2.2.2).",
    shows: (probe) => probe.command === STORE_EXTENDED && (probe.fpcr & PRECISION) !== 0 && sourceExponent(probe) < 64,
    excuses: ANYTHING,
  },
  {
    reason:
      'Hatari adds OPERR to SNAN when a signalling NaN is stored as a word, though not as a byte or a long (6.1.3).',
    shows: (probe) => probe.command === STORE_WORD && probe.ours.exceptions === SNAN && onlyTheirs(probe) === OPERR,
    excuses: ANYTHING,
  },
];

const WRONG_FRAME =
  "A trap in mid-instruction stacks frame $9. Hatari stacks the 68040's $3, which its own RTE refuses.";
const LOST_TRAP =
  "FSAVE clears bit 27 of its frame's flags while a trap is pending. Hatari never does, and loses the trap (6.4.2.2).";

const TRAPS: readonly Quirk[] = [
  {
    reason:
      'With only the inexact trap enabled, an overflow takes that trap. Hatari takes it only if INEX2 is set (6.1.7).',
    shows: ({ fpcr, ours }) => ours.exceptions === OVFL && ((fpcr >> 8) & (OVFL | INEX2)) === INEX2,
    excuses: /^(vector|pc|command|format|from|word|address|fp3|fpsr|fpiar|flags|d0|m\d+)$/,
  },
  {
    reason: WRONG_FRAME,
    shows: ({ theirs, ours }) =>
      theirs.fields.format === '3' &&
      ours.fields.format === '9' &&
      ours.fields.from === '0' &&
      ours.fields.word === 'f210',
    excuses: /^(format|from|word|address)$/,
  },
  {
    reason: WRONG_FRAME,
    shows: ({ given, theirs }) => given.then === 'return' && theirs.fields.vector === '14',
    excuses: /^(vector|pc)$/,
  },
  {
    reason: 'FMOVEM and moves of control registers leave a trap pending. Hatari takes it before them (6.4.2.2).',
    shows: ({ given, theirs, ours }) =>
      ['control', 'multiple'].includes(given.then ?? '') && theirs.fields.pc === '4' && ours.fields.pc === '8',
    excuses: /^(pc|d0|m3[234])$/,
  },
  {
    reason: LOST_TRAP,
    shows: ({ given, theirs, ours }) =>
      given.then === 'switch' && theirs.fields.vector === '32' && ours.fields.pc === '8',
    excuses: /^(vector|pc)$/,
  },
  {
    reason: LOST_TRAP,
    shows: ({ fpu, ours }) =>
      ours.fields.vector === '32'
        ? ours.fields.command !== undefined
        : fpu === '68882' && Number(ours.fields.vector) >= 48,
    excuses: /^flags$/,
  },
  {
    reason: "The exceptional operand's exponent is cut to 15 bits. Hatari lets it spill into the sign (6.1.4).",
    shows: ({ fpcr, theirs, ours }) =>
      (fpcr & PRECISION) !== 0 && magnitude(theirs.fields.operand) === magnitude(ours.fields.operand),
    excuses: /^operand$/,
  },
  {
    reason:
      "A store that overflows or underflows gives an exceptional operand with the usual bias. Hatari's is off by $6000 (6.1.4).",
    shows: ({ kind, ours }) => kind === 'store' && (ours.exceptions & (OVFL | UNFL)) !== 0,
    excuses: /^operand$/,
  },
  {
    reason:
      "An overflow too great for the exceptional operand gives it the exponent 0. Hatari's exponentials do not (6.1.4).",
    shows: (probe) =>
      probe.kind === 'transcendental' &&
      sourceExponent(probe) === 0x7ffe &&
      /^[08]0000000/.test(probe.ours.fields.operand ?? ''),
    excuses: /^operand$/,
  },
  {
    reason:
      "The traps of SNAN and OPERR leave the destination alone. Hatari writes FSINCOS's cosine all the same (6.1.2, 6.1.3).",
    shows: ({ command, fpcr, ours }) => command === FSINCOS && (ours.exceptions & (fpcr >> 8) & (SNAN | OPERR)) !== 0,
    excuses: /^fp1$/,
  },
  {
    reason: "BSUN's trap loads FPIAR. Hatari leaves it (6.1.1).",
    shows: ({ theirs, ours }) => ours.fields.vector === '48' && theirs.fields.fpiar === undefined,
    excuses: /^fpiar$/,
  },
  {
    reason: "FTRAPcc's frame holds the instruction's own address. Hatari's holds the next one's (68030 manual, 8.4).",
    shows: ({ ours }) => ours.fields.vector === '7' && ours.fields.from === '0',
    excuses: /^from$/,
  },
];

const ENCODINGS: readonly Quirk[] = [
  {
    reason: 'Hatari does not step (An)+ or -(An) for FMOVE.P with a dynamic k-factor.',
    shows: ({ kind, opcode, command }) =>
      kind === 'general' && command >> 10 === 0x1f && [3, 4].includes((opcode >> 3) & 7),
    excuses: /^(a\d|m\d+)$/,
  },
  {
    reason:
      'Hatari converts the operand of an FMOVE.P to a data register, and keeps the flags, before it refuses the instruction.',
    shows: ({ opcode, command, ours }) =>
      (opcode & 0x38) === 0 && (command & 0xec00) === 0x6c00 && ours.fields.vector === '11',
    excuses: /^fpsr$/,
  },
  {
    reason: "FRESTORE refuses the other chip's idle frame. Hatari takes either (6.4.2).",
    shows: ({ fpu, given, ours }) =>
      given.format === (fpu === '68881' ? '1f380000' : '1f180000') && ours.fields.vector === '14',
    excuses: ANYTHING,
  },
  {
    reason:
      "A format error stacks FRESTORE's own address and changes nothing. Hatari stacks the next one, and may leave the null state (68030 manual, 8.1.8).",
    shows: ({ kind, ours }) => kind === 'restore' && ours.fields.vector === '14' && ours.fields.pc === '0',
    excuses: /^(pc|frame)$/,
  },
  {
    reason: "Hatari skips the 68882's internal words in an idle frame. We write zeros.",
    shows: ({ fpu, kind, theirs, ours }) =>
      fpu === '68882' &&
      kind === 'save' &&
      Object.entries(theirs.fields).every(([key, value]) => ours.fields[key] === value),
    excuses: /^m\d+$/,
  },
];

const ON_CHIP: readonly Quirk[] = [
  {
    reason:
      'Not modelled: the 68040 and 68060 trap on every overflow and underflow, and the 68040 on every integer that does not fit, so that the support package can store the default result. We store it ourselves.',
    shows: ({ fpu, theirs, ours }) =>
      ['68040', '68060'].includes(fpu) &&
      ['51', '52', '53', '54'].includes(theirs.fields.vector ?? '') &&
      ours.fields.vector === '32',
    excuses: /^(vector|pc|format|address|frame|fp0)$/,
  },
  {
    reason:
      "A denormal single or double has the exponent $3F80 or $3C00 in the 68060's frame, as Motorola's package expects. Hatari's is one more.",
    shows: ({ fpu, kind, ours }) =>
      fpu === '68060' && kind === 'load' && /^[3b](f80|c00)e007$/.test(ours.fields.frame ?? ''),
    excuses: /^frame$/,
  },
];

export const HATARI_EXPLANATIONS = explanationsOf([...ON_CHIP, ...ARITHMETIC, ...TRAPS, ...ENCODINGS]);
