import { describe, expect, test } from 'vitest';
import { problemsOf } from '../conformance/report';
import { DEFAULT_SEED, runSuite } from '../conformance/run-suite';
import { SUITES } from '../conformance/suites';

describe.each(['jit', 'interpreter'] as const)('on the %s', (engine) => {
  for (const suite of SUITES) {
    const timeout = suite.longestSeconds && suite.longestSeconds * 1000;
    test(`${suite.name} shows no unexplained difference`, { timeout }, async () => {
      expect(problemsOf(await runSuite(suite, { engine, quick: false, seed: DEFAULT_SEED }), 10)).toEqual([]);
    });
  }
});
