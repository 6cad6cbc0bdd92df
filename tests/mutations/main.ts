/** `npm run mutations`: puts one fault at a time into a copy of the project, and sees that a test fails. */
import { cp, mkdtemp, readFile, rm, symlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { packageFolder } from '../../guest/tools/folders';
import { runTool } from '../../guest/tools/run-tool';
import { messageOf } from '../../host/errors';
import { type Mutation, MUTATIONS } from './mutations';

const NOT_COPIED = ['node_modules', '.git', 'dist', 'release'];

interface Report {
  readonly numPassedTests: number;
  readonly testResults: readonly { readonly assertionResults: readonly { status: string; fullName: string }[] }[];
}

async function copyProject(copy: string): Promise<void> {
  const root = packageFolder();
  await cp(root, copy, { recursive: true, filter: (path) => !NOT_COPIED.includes(relative(root, path)) });
  await symlink(join(root, 'node_modules'), join(copy, 'node_modules'), 'junction');
}

/** The name of the first test that fails. A file that does not even load is an error: that would prove nothing. */
async function firstFailure(copy: string, tests: readonly string[]): Promise<string | undefined> {
  const reportFile = join(copy, 'report.json');
  const vitest = [join(copy, 'node_modules', 'vitest', 'vitest.mjs'), 'run', '--bail=1', '--reporter=json'];
  await rm(reportFile, { force: true });
  const complaint = await runTool(process.execPath, [...vitest, `--outputFile=${reportFile}`, ...tests], {
    cwd: copy,
  }).then(() => undefined, messageOf);
  const report: Partial<Report> = JSON.parse(await readFile(reportFile, 'utf8').catch(() => '{}'));
  const failure = report.testResults
    ?.flatMap((file) => file.assertionResults)
    .find(({ status }) => status === 'failed');
  if (!failure && (complaint || !report.numPassedTests))
    throw new Error(`${tests.join(', ')} did not run: ${complaint}`);
  return failure?.fullName;
}

async function isCaught(copy: string, { fault, file, change, test }: Mutation): Promise<boolean> {
  const path = join(copy, file);
  const text = await readFile(path, 'utf8');
  const parts = text.split(change[0]);
  if (parts.length !== 2) throw new Error(`${file} must hold "${change[0]}" once, for "${fault}".`);
  await writeFile(path, parts.join(change[1]));
  const failure = await firstFailure(copy, [test]);
  await writeFile(path, text);
  console.log(failure === undefined ? `MISSED  ${fault}` : `caught  ${fault}\n        by: ${failure}`);
  return failure !== undefined;
}

/** `words` pick the faults whose descriptions hold them. */
async function tryMutations(copy: string, words: string): Promise<boolean> {
  const chosen = MUTATIONS.filter(({ fault }) => fault.toLowerCase().includes(words.toLowerCase()));
  if (chosen.length === 0) throw new Error(`No fault's description holds "${words}".`);
  await copyProject(copy);
  const failure = await firstFailure(copy, [...new Set(chosen.map(({ test }) => test))]);
  if (failure !== undefined) throw new Error(`This test fails with no fault put in: ${failure}`);
  let caught = 0;
  for (const mutation of chosen) caught += +(await isCaught(copy, mutation));
  console.log(`${caught} of ${chosen.length} faults were caught.`);
  return caught === chosen.length;
}

const copy = await mkdtemp(join(tmpdir(), 'trente-mutations-'));
try {
  if (!(await tryMutations(copy, process.argv.slice(2).join(' ')))) process.exitCode = 1;
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
} finally {
  await rm(copy, { recursive: true, force: true });
}
