/** `npm run conformance`: holds Trente against other implementations, and prints one table. */
import { Command, InvalidArgumentError, Option } from 'commander';
import { buildCommandLine } from '../../build/bundle';
import { messageOf, UsageError } from '../../host/errors';
import { terminalBuildOptions } from '../../host/guest';
import { report } from './report';
import { DEFAULT_SEED, type Outcome, passed, runSuite, selectSuites } from './run-suite';
import type { Settings } from './suite';

const USAGE_STATUS = 2;
const HIGHEST_SEED = 0xffff_ffff;
const MOST_SHOWN = 1000;

interface Options extends Settings {
  readonly list: boolean;
  readonly show: number;
}

function wholeNumber(lowest: number, highest: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= lowest && Number(text) <= highest) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${lowest} to ${highest}.`);
  };
}

async function conform(names: string[], { list, show, ...settings }: Options): Promise<void> {
  // The suites need the FPU's module and the worker, which may not have been built yet.
  await buildCommandLine();
  const suites = selectSuites((await import('./suites')).SUITES, names);
  if (list) {
    const width = Math.max(...suites.map(({ name }) => name.length));
    for (const { name, subject, oracle } of suites) console.log(`${name.padEnd(width)}  ${subject}, against ${oracle}`);
    return;
  }
  const outcomes: Outcome[] = [];
  for (const suite of suites) {
    console.error(`Running ${suite.name} (${outcomes.length + 1} of ${suites.length})`);
    outcomes.push(await runSuite(suite, settings, terminalBuildOptions()));
  }
  console.log(`Engine ${settings.engine}, seed ${settings.seed}${settings.quick ? ', the quick slice' : ''}.\n`);
  console.log(report(outcomes, show));
  if (!outcomes.every(passed)) process.exitCode = 1;
}

try {
  await new Command('npm run conformance --')
    .description('Holds Trente against other implementations. Fails if any difference is unexplained.')
    .argument('[suites...]', 'names, or their first words; all if none is given')
    .addOption(new Option('--engine <name>', 'what runs the guest').choices(['jit', 'interpreter']).default('jit'))
    .option('--seed <number>', 'picks the random cases', wholeNumber(1, HIGHEST_SEED), DEFAULT_SEED)
    .option('--quick', 'run only the slice that npm test runs', false)
    .option('--show <number>', 'how many unexplained differences to print for a suite', wholeNumber(0, MOST_SHOWN), 10)
    .option('--list', 'name the suites, and run none', false)
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : USAGE_STATUS))
    .action(conform)
    .parseAsync();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = error instanceof UsageError ? USAGE_STATUS : 1;
}
