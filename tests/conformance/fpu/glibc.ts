/** The correctly rounded results that glibc tests its own functions with. */
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeFolderOnce } from '../../../guest/tools/files';
import { cacheFolder } from '../../../guest/tools/folders';
import { runTool } from '../../../guest/tools/run-tool';
import { withLock } from '../../../host/storage/lock';
import type { Suite } from '../suite';
import { Batch, hex, operation, RESULT_LONGS } from './batch';
import { COSINE_OF_BOTH, FUNCTIONS, SINE_OF_BOTH, SQUARE_ROOT } from './functions';

const ARCHIVES = '/usr/src/glibc';
const FILE_PREFIX = 'auto-libm-test-out-';

/** An opmode for each of a function's results. */
const OPMODES: Readonly<Record<string, readonly number[]>> = {
  ...Object.fromEntries(Object.entries(FUNCTIONS).map(([name, opmode]) => [name, [opmode]])),
  sqrt: [SQUARE_ROOT],
  sincos: [SINE_OF_BOTH, COSINE_OF_BOTH],
};

const ROUNDINGS = ['tonearest', 'towardzero', 'downward', 'upward'];

/** glibc's names for the bits of the accrued byte. */
const EXCEPTIONS = { invalid: 0x80, overflow: 0x40, underflow: 0x20, 'divide-by-zero': 0x10, inexact: 0x08 };

const BIAS = 0x3fff;

interface Line {
  readonly name: string;
  readonly rounding: number;
  readonly argument: string;
  readonly results: readonly string[];
  readonly flags: readonly string[];
}

async function resultFiles(): Promise<string> {
  const archive = (await readdir(ARCHIVES)).find((name) => name.endsWith('.tar.xz'));
  if (!archive) throw new Error(`There is no archive of glibc in ${ARCHIVES}.`);
  const files = Object.keys(OPMODES).map((name) => `*/math/${FILE_PREFIX}${name}`);
  const unpack = ['-xf', join(ARCHIVES, archive), '--wildcards', '--strip-components=2', ...files];
  return withLock(cacheFolder('conformance', 'glibc.lock'), {}, () =>
    makeFolderOnce(cacheFolder('conformance', archive.replace('.tar.xz', '')), (cwd) =>
      runTool('tar', unpack, { cwd }),
    ),
  );
}

function linesOf(text: string): Line[] {
  return [...text.matchAll(/^= (\w+ (\w+)) m68k96 (\S+) : (.+?) :(.*)$/gm)].map((match) => ({
    name: `${match[1]} ${match[3]}`,
    rounding: ROUNDINGS.indexOf(match[2]),
    argument: match[3],
    results: match[4].split(' '),
    flags: match[5].split(' '),
  }));
}

/** Takes an infinity, or a number in C's hexadecimal form that the extended format holds exactly. */
function extendedFromText(text: string): number[] {
  if (text.endsWith('_infty')) return [text.startsWith('minus') ? 0xffff_0000 : 0x7fff_0000, 0, 0];
  const match = /^(-?)0x([\da-f]+)\.?([\da-f]*)p([-+]\d+)$/.exec(text);
  if (!match) throw new Error(`${text} is no hexadecimal number.`);
  const [, minus, whole, fraction, power] = match;
  const digits = BigInt(`0x${whole}${fraction}`);
  const scale = Number(power) - 4 * fraction.length;
  const exponent = digits === 0n ? 0 : Math.max(scale + digits.toString(2).length - 1 + BIAS, 0);
  const mantissa = digits << BigInt(scale - (exponent - BIAS - 63));
  return [(((minus ? 0x8000 : 0) | exponent) << 16) >>> 0, Number(mantissa >> 32n), Number(mantissa & 0xffff_ffffn)];
}

/** A flag that a line marks `-ok` may be raised or not. */
function raised({ flags }: Line, isRaised: (name: string, bit: number) => boolean): string[] {
  return Object.entries(EXCEPTIONS)
    .filter(([name, bit]) => !flags.includes(`${name}-ok`) && isRaised(name, bit))
    .map(([name]) => name);
}

function answersTo(batch: Batch, lines: readonly Line[], opmodes: readonly number[]): string[] {
  const cases = new Uint32Array(
    lines.flatMap((line) => [line.rounding << 4, 0, 0, 0, ...extendedFromText(line.argument)]),
  );
  const batches = opmodes.map((opmode) => batch.run(operation(opmode), cases));
  return lines.map((line, index) => {
    const at = index * RESULT_LONGS;
    const exceptions = raised(line, (_name, bit) => (batches[0][at + 3] & bit) !== 0);
    return [...batches.map((results) => hex(results.subarray(at, at + 3))), ...exceptions].join(', ');
  });
}

function expectationOf(line: Line): string {
  const exceptions = raised(line, (name) => line.flags.includes(name));
  return [...line.results.map((result) => hex(extendedFromText(result))), ...exceptions].join(', ');
}

export const glibcSuite: Suite = {
  name: 'fpu-glibc',
  subject: '20 functions in four rounding modes, with flags',
  oracle: "glibc's m68k96 results",
  packages: ['glibc-source', 'xz-utils'],
  async run({ tally, engine }) {
    const folder = await resultFiles();
    const batch = new Batch(engine);
    for (const [name, opmodes] of Object.entries(OPMODES)) {
      const lines = linesOf(await readFile(join(folder, FILE_PREFIX + name), 'latin1'));
      if (lines.length === 0) throw new Error(`glibc has no m68k96 results for ${name}.`);
      const answers = answersTo(batch, lines, opmodes);
      lines.forEach((line, index) => tally.compare(line.name, expectationOf(line), answers[index]));
    }
  },
};
