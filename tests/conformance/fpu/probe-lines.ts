/** Reads the lines of programs/probe.c, so that an explanation can name exactly the fields that it excuses. */
import type { Difference, Explanation } from '../suite';

/** The `key=value` words of a line. */
export type Fields = Readonly<Partial<Record<string, string>>>;

export interface Result {
  readonly fields: Fields;
  readonly conditions: number;
  readonly quotient: number;
  readonly exceptions: number;
}

export interface Probe {
  readonly fpu: string;
  readonly kind: string;
  readonly given: Fields;
  readonly opcode: number;
  readonly command: number;
  readonly fpcr: number;
  readonly theirs: Result;
  readonly ours: Result;
}

/** One of Hatari's departures from the manual. A case may show several at once. */
export interface Quirk {
  readonly reason: string;
  shows(probe: Probe): boolean;
  /** The keys in which the two results may then differ. */
  readonly excuses: RegExp;
}

function fieldsOf(text: string): Fields {
  return Object.fromEntries(text.split(' ').map((word) => word.split('=')));
}

function resultOf(text: string): Result {
  const fields = fieldsOf(text);
  const fpsr = parseInt(fields.fpsr ?? '', 16);
  return { fields, conditions: fpsr >> 24, quotient: (fpsr >> 16) & 0xff, exceptions: (fpsr >> 8) & 0xff };
}

function probeOf({ name, expected, actual }: Difference): Probe {
  const [fpu, kind] = name.split(' ');
  const given = fieldsOf(name);
  const [opcode, command] = (given.code ?? '').split('.').map((word) => parseInt(word, 16));
  const fpcr = parseInt(given.fpcr ?? '', 16);
  return { fpu, kind, given, opcode, command, fpcr, theirs: resultOf(expected), ours: resultOf(actual) };
}

/** The first quirk that a difference shows, provided that its quirks together excuse every key that differs. */
function blame(quirks: readonly Quirk[], difference: Difference): Quirk | undefined {
  const probe = probeOf(difference);
  const [theirs, ours] = [probe.theirs.fields, probe.ours.fields];
  const keys = Object.keys({ ...theirs, ...ours }).filter((key) => theirs[key] !== ours[key]);
  const shown = quirks.filter(({ shows, excuses }) => keys.some((key) => excuses.test(key)) && shows(probe));
  return keys.every((key) => shown.some(({ excuses }) => excuses.test(key))) ? shown[0] : undefined;
}

export function explanationsOf(quirks: readonly Quirk[]): Explanation[] {
  const blamed = new WeakMap<Difference, Quirk | undefined>();
  return quirks.map((quirk) => ({
    reason: quirk.reason,
    covers(difference) {
      if (!blamed.has(difference)) blamed.set(difference, blame(quirks, difference));
      return blamed.get(difference) === quirk;
    },
  }));
}
