/** Where Hatari departs from the manual. Each blots out just the part of a line that it accounts for. */
import type { Difference, Explanation } from '../suite';

interface Departure {
  readonly reason: string;
  /** The cases that it can touch, by name. All, if absent. */
  readonly cases?: RegExp;
  /** A further sign that it is at work. */
  shows?(difference: Difference): boolean;
  blot(result: string): string;
}

/** A case may show several departures. It counts for the first that, with those before it, leaves no difference. */
function explain(...departures: Departure[]): Explanation[] {
  const agreeAfter = (applied: Departure[], difference: Difference): boolean => {
    const atWork = applied.filter(
      ({ cases, shows }) => (cases?.test(difference.name) ?? true) && (shows?.(difference) ?? true),
    );
    const blotted = (result: string): string => atWork.reduce((text, { blot }) => blot(text), result);
    return blotted(difference.expected) === blotted(difference.actual);
  };
  return departures.map(({ reason }, index) => ({
    reason,
    covers: (difference) => agreeAfter(departures.slice(0, index + 1), difference),
  }));
}

const TRAP_ADDRESS: Departure = {
  reason: 'After CHK, TRAPcc or a division by zero, Hatari stacks the next address in place of the instruction’s own.',
  blot: (result) => result.replace(/(\[vector [567] [^\]]* after) \w+/, '$1'),
};

const EVEN_SPACE: Departure = {
  reason: 'Hatari reports a data fault of MOVES in a space with an even number as a fault of the instruction stream.',
  cases: /in space [0246]/,
  blot: (result) => result.replace(/fault (?:0[26]|1[04])(\d)/, 'fault in $1'),
};

const BREAKPOINT: Departure = {
  reason: 'When BKPT is not acknowledged, Hatari stacks the address after it.',
  cases: /^(?:bkpt|484[89a-f])/,
  blot: (result) => result.replace(/(\[vector 4 [^\]]* pc) \w+/, '$1'),
};

const FLAGS_OF_A_FAULT: Departure = {
  reason: 'Hatari clears the condition codes when a read faults.',
  blot: (result) => result.replace(/(\[vector 2 ssw [^\]]* sr \w\w)\w\w/, '$1'),
};

const FETCH_AS_DATA: Departure = {
  reason: 'Hatari reports a fetch that nothing answers as a data fault.',
  cases: /^jmp \(%a1\)/,
  blot: (result) => result.replace(/ssw 16[15] at (\w+) format b (sr \w+ pc \w+)/, '$2 fetch $1'),
};

const UNDEFINED_MMU_COMMAND: Departure = {
  reason: 'Hatari takes no F-line trap for some undefined second words of the MMU’s instructions.',
  cases: /^\.word 0xf000, 0xffff, from sr [^048]/,
  blot: () => '',
};

const CONFIGURATION: Departure = {
  reason: 'Hatari gives the MMU configuration exception the four-word frame, and an F-line trap after it.',
  cases: /%crp, from sr [^048]/,
  blot: (result) => /\[vector 56 format \w (sr \w+ pc \w+)/.exec(result)?.[1] ?? result,
};

const ODD_CALL: Departure = {
  reason: 'Hatari lets JSR go to an odd address.',
  cases: /^(?:jsr 1f\+1|4e[9ab])/,
  blot: (result) => (/\[vector 3 |pc \w+[13579bdf]\b/.test(result) ? 'odd' : result),
};

/** Changes the last digit of every stacked status register, which is N, Z, V and C. */
function withoutFlags(result: string, flags: number): string {
  return result.replace(/( sr \w{3})(\w)/g, (_, rest, digit) => rest + (parseInt(digit, 16) & ~flags).toString(16));
}

const [N, V, C] = [8, 2, 1];

const DIVIDE_CARRY: Departure = {
  reason: 'When DIVU.W overflows, Hatari leaves C as it was; the manual clears it.',
  cases: /^8[02468ace][c-f]/,
  blot: (result) => (/ sr \w{3}[2367abef] /.test(result) ? withoutFlags(result, C) : result),
};

const BOUNDS_OVERFLOW: Departure = {
  reason: 'Debian’s build of Hatari never sets V after CMP2 or CHK2, though its source means to; N depends on it.',
  cases: /^0[024][d-f]/,
  shows: ({ actual }) => / sr \w{3}[2367abef] /.test(actual),
  blot: (result) => withoutFlags(result, N | V),
};

const STACK_POINTER_STEP: Departure = {
  reason: 'After a fault of (A7)+ or -(A7) in user mode, Hatari steps the wrong stack pointer back.',
  shows: ({ name, actual }) => / a7 \w+>\w+ \[/.test(actual) || /^([9bd]f[048]|[8c]f0)[89a-f]/.test(name),
  blot: (result) => result.slice(0, result.indexOf(']')),
};

const SECOND_PIECE: Departure = {
  reason:
    'For the rest of an operand that straddles pages, Hatari gives the size of one cycle, not of all that is left.',
  shows: ({ actual }) => /ssw 1[37bf]1 at/.test(actual),
  blot: (result) =>
    result.replace(/ssw 1(\w)1 (at \w*0[02]?)\b( data \w+)?/g, (_, bits, at) => `${parseInt(bits, 16) >> 2} ${at}`),
};

const PUSHED_BASE: Departure = {
  reason: 'With its MMU, Hatari has MOVEM to -(An) store An itself as it was, and not less one operand.',
  cases: /^48[ae][0-7]/,
  shows: ({ name }) => ((parseInt(name.slice(5, 9), 16) << Number(name[3])) & 0x80) !== 0,
  blot: (result) => result.replace(/ \(\w+\) \w+/g, ''),
};

const PACKED_STEP: Departure = {
  reason: 'At a fault of PACK or UNPK, Hatari shows the source register four bytes down, whatever the operand’s size.',
  cases: /^8[13579bdf][48][89a-f]/,
  blot: (result) => result.replace(/\] a\d \w+>\w+ \[/, '] ['),
};

/** This one is Trente's. */
const ODD_JUMP: Departure = {
  reason:
    'Not modelled: what a jump to an odd address leaves half done. Trente stacks its address, and does none of it.',
  blot: (result) => result.replace(/(\[vector 3 format b sr \w\w).*/, '$1'),
};

export const INSTRUCTIONS = explain(
  TRAP_ADDRESS,
  BREAKPOINT,
  DIVIDE_CARRY,
  BOUNDS_OVERFLOW,
  PUSHED_BASE,
  ODD_CALL,
  ODD_JUMP,
);
export const FAULTS = explain(BOUNDS_OVERFLOW, SECOND_PIECE, PUSHED_BASE, PACKED_STEP, STACK_POINTER_STEP);
export const EXCEPTIONS = explain(
  TRAP_ADDRESS,
  BREAKPOINT,
  FETCH_AS_DATA,
  FLAGS_OF_A_FAULT,
  UNDEFINED_MMU_COMMAND,
  CONFIGURATION,
  ODD_CALL,
  ODD_JUMP,
);
export const TRANSLATION = explain(EVEN_SPACE);
