import { expect, test } from 'vitest';
import { packagesAreToBeHad } from '../guest/tools/debian-packages';
import { problemsOf } from './conformance/report';
import { DEFAULT_SEED, runSuite } from './conformance/run-suite';
import { SUITES } from './conformance/suites';

test.for(SUITES)('the quick slice of $name shows no unexplained difference', async (suite, { skip }) => {
  skip(!(await packagesAreToBeHad([...suite.packages])), `It needs Debian's ${suite.packages.join(', ')}.`);
  const outcome = await runSuite(suite, { engine: 'jit', quick: true, seed: DEFAULT_SEED });
  expect(problemsOf(outcome, 10)).toEqual([]);
});
