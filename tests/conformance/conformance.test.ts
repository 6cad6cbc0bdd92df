import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compareLines, linesOf } from './bare-metal/transcript';
import { report } from './report';
import { passed, runSuite, selectSuites } from './run-suite';
import type { Suite } from './suite';
import { Tally } from './tally';

const SETTINGS = { engine: 'interpreter', quick: true, seed: 1 } as const;

function suite(name: string, run: Suite['run'] = async () => {}): Suite {
  const explanations = [{ reason: 'The oracle is wrong.', covers: ({ name }) => name === 'known' }];
  return { name, subject: 'sums', oracle: 'fingers', packages: [], explanations, run };
}

describe('a suite', () => {
  test('passes if each difference is explained, and the report gives the reason', async () => {
    const outcome = await runSuite(
      suite('sums', async ({ tally }) => {
        tally.agree(1200);
        tally.compare('known', '2', '3');
        tally.leaveOut('Too big.');
      }),
      SETTINGS,
    );
    expect(passed(outcome)).toBe(true);
    expect(report([outcome], 10)).toMatch(
      /\| sums +\| sums +\| fingers \| 1,201 \| 1,200 \| +1 \| +0 \|[^]*sums, 1: The oracle is wrong\.[^]*sums, 1: Too big\./,
    );
  });

  test('fails on any other difference, and the report spells it out', async () => {
    const outcome = await runSuite(
      suite('sums', async ({ tally }) => ['1+1', '0+2'].forEach((name) => tally.compare(name, '2', '3'))),
      SETTINGS,
    );
    expect(passed(outcome)).toBe(false);
    expect(report([outcome], 1)).toContain('- sums: 1+1\n  expected 2\n  but got  3\n- sums: 1 more');
  });

  test('fails if it runs no case', async () => {
    expect(passed(await runSuite(suite('idle'), SETTINGS))).toBe(false);
  });

  test('fails if it throws, and leaves no files', async () => {
    let folder = '';
    const outcome = await runSuite(
      suite('broken', async ({ tally, scratch }) => {
        folder = scratch;
        tally.agree();
        throw new Error('No oracle.');
      }),
      SETTINGS,
    );
    expect(report([outcome], 1)).toMatch(/did not finish[^]*broken: No oracle\./);
    expect([passed(outcome), folder !== '', existsSync(folder)]).toEqual([false, true, false]);
  });
});

test('names select suites by whole words', () => {
  const suites = ['fpu-glibc', 'fpu-mpfr', 'mmu'].map((name) => suite(name));
  expect(selectSuites(suites, [])).toEqual(suites);
  expect(selectSuites(suites, ['fpu'])).toEqual(suites.slice(0, 2));
  expect(() => selectSuites(suites, ['mmu', 'fp'])).toThrow(
    'There is no suite "fp". There are: fpu-glibc, fpu-mpfr, mmu.',
  );
});

describe('the output of a bare-metal program', () => {
  test('is what lies between its marks', () => {
    expect(linesOf('banner\nBEGIN\na: 1\nEND\nexit\n', 'Hatari')).toEqual(['a: 1']);
    expect(() => linesOf('BEGIN\na: 1\n\nexception 4\n', 'Trente')).toThrow(/on Trente.*a: 1 \/ exception 4/);
  });

  test('is compared case by case', () => {
    const tally = new Tally();
    compareLines(tally, ['a: 1', 'b: 2'], ['a: 1', 'b: 3'], '68881 ');
    expect(tally).toMatchObject({ agreed: 1, differences: [{ name: '68881 b', expected: '2', actual: '3' }] });
  });

  test('must name the same cases on both machines', () => {
    expect(() => compareLines(new Tally(), ['a: 1', 'b: 2'], ['a: 1'])).toThrow('The runs part at line 2');
  });
});
