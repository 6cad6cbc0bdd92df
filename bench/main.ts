/** `npm run bench`: runs the suites that are named, or all of them. */
import { cpus } from 'node:os';
import { Command, type OptionValues } from 'commander';
import { buildCommandLine } from '../build/bundle';
import { formatTable } from '../cli/output';
import { messageOf } from '../host/errors';
import { ensureBuiltInLinux, terminalBuildOptions } from '../host/guest';
import { isolateRun } from '../tests/harness/scratch';
import { SUITES } from './suites';

const INTERRUPTED = 130;

async function runSuites(names: readonly string[], options: OptionValues, command: Command): Promise<void> {
  const suites = names.map(
    (name) => SUITES.find((suite) => suite.name === name) ?? command.error(`There is no suite "${name}": see --help.`),
  );
  await Promise.all([buildCommandLine(), ensureBuiltInLinux(terminalBuildOptions())]);
  process.on('exit', isolateRun()).on('SIGINT', () => process.exit(INTERRUPTED));
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, ${process.platform}, Node ${process.versions.node}`);
  for (const suite of suites.length > 0 ? suites : SUITES) {
    console.log(`\n## ${suite.name}: ${suite.description}\n`);
    await suite.run({ quick: false, ...options }).catch((error: unknown) => {
      console.log(`FAILED: ${messageOf(error)}`);
      process.exitCode = 1;
    });
  }
}

const program = new Command('npm run bench --')
  .argument('[suites...]', 'all of them by default')
  .option('--quick', 'small sizes and one round, to see that a suite works')
  .addHelpText('after', `\nSuites:\n${formatTable(SUITES.map(({ name, description }) => ['', name, description]))}`)
  .action(runSuites);
for (const suite of SUITES) suite.addOptions?.(program);
await program.parseAsync();
