import { describe, expect, test } from 'vitest';
import { PATIENCE_SECONDS } from '../../build/conformance/linux/guest-script';
import { problemsOf } from '../../build/conformance/report';
import { DEFAULT_SEED, runSuite } from '../../build/conformance/run-suite';
import { SUITES } from '../../build/conformance/suites';

describe.each(['jit', 'interpreter'] as const)('on the %s', { timeout: PATIENCE_SECONDS * 1000 }, (engine) => {
  test.each(SUITES)('$name shows no unexplained difference', async (suite) => {
    expect(problemsOf(await runSuite(suite, { engine, quick: false, seed: DEFAULT_SEED }), 10)).toEqual([]);
  });
});
