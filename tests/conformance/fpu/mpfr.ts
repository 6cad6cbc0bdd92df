/** Seeded cases in every rounding mode and precision. The result and all of FPSR must be MPFR's, bit for bit. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runTool } from '../../../guest/tools/run-tool';
import { Random } from '../random';
import type { Run, Suite } from '../suite';
import type { Tally } from '../tally';
import { Batch, CASE_LONGS, hex, MOST_CASES, RESULT_LONGS } from './batch';
import { ARITHMETIC, CONVERSIONS, type Subject, TRANSCENDENTALS } from './mpfr-cases';

const ORACLE_SOURCE = fileURLToPath(new URL('programs/mpfr-oracle.c', import.meta.url));
const PACKAGES = ['gcc', 'libc6-dev', 'libmpfr-dev'];
const QUICK_SHARE = 1 / 200;

/** Half of the cases have the mode that programs run in, which has a path of its own. */
function casesFor({ operands }: Subject, random: Random, count: number): Uint32Array {
  const cases = new Uint32Array(count * CASE_LONGS);
  for (let at = 0; at < cases.length; at += CASE_LONGS) {
    const [register, memory] = operands(random);
    cases[at] = random.oneIn(2) ? 0 : random.below(12) << 4;
    cases.set(register, at + 1);
    cases.set(memory, at + 4);
  }
  return cases;
}

function count(tally: Tally, name: string, cases: Uint32Array, expected: Uint32Array, actual: Uint32Array): void {
  for (let index = 0; index < actual.length / RESULT_LONGS; index++) {
    const at = index * RESULT_LONGS;
    let long = 0;
    while (long < RESULT_LONGS && expected[at + long] === actual[at + long]) long++;
    if (long === RESULT_LONGS) {
      tally.agree();
      continue;
    }
    const given = (from: number, to: number): string => hex(cases.subarray(index * CASE_LONGS).subarray(from, to));
    tally.differ({
      name: `${name}, FPCR ${given(0, 1)}, register ${given(1, 4)}, memory ${given(4, 7)}`,
      expected: hex(expected.subarray(at, at + RESULT_LONGS)),
      actual: hex(actual.subarray(at, at + RESULT_LONGS)),
    });
  }
}

async function compare(run: Run, subjects: readonly Subject[], casesEach: number): Promise<void> {
  const [oracle, file] = [join(run.scratch, 'oracle'), join(run.scratch, 'cases')];
  await runTool('gcc', ['-O1', '-std=gnu2x', '-Wall', ORACLE_SOURCE, '-o', oracle, '-lmpfr', '-lgmp']);
  const random = new Random(run.seed);
  const batch = new Batch(run.engine);
  for (const subject of subjects) {
    for (let left = casesEach * (run.quick ? QUICK_SHARE : 1); left > 0; left -= MOST_CASES) {
      const cases = casesFor(subject, random, Math.min(left, MOST_CASES));
      await writeFile(file, cases);
      const expected = new Uint8Array(await runTool(oracle, [`${subject.command}`, file]));
      count(run.tally, subject.name, cases, new Uint32Array(expected.buffer), batch.run(subject.command, cases));
    }
  }
}

export const arithmeticSuite: Suite = {
  name: 'fpu-mpfr-arithmetic',
  subject: `${ARITHMETIC.length} basic operations, every mode and precision`,
  oracle: 'MPFR',
  packages: PACKAGES,
  run: (run) => compare(run, ARITHMETIC, 1_000_000),
};

export const conversionSuite: Suite = {
  name: 'fpu-mpfr-conversions',
  subject: 'the seven formats, both ways',
  oracle: 'MPFR',
  packages: PACKAGES,
  run: (run) => compare(run, CONVERSIONS, 1_000_000),
};

export const functionSuite: Suite = {
  name: 'fpu-mpfr-functions',
  subject: `${TRANSCENDENTALS.length} transcendentals, over their whole range`,
  oracle: 'MPFR',
  packages: PACKAGES,
  run: (run) => compare(run, TRANSCENDENTALS, 200_000),
};
