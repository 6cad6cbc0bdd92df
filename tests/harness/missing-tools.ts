/** A runner for systems that lack Debian's tools: a test that fails only for want of one is skipped, and says so. */
import { type RunnerTask, type RunnerTestCase, type RunnerTestSuite, TestRunner } from 'vitest';

/** How the recipe's tools, other programs and files that only Linux or Debian has are reported missing. */
const MISSING = [
  /(\S+) is not installed\./,
  /\bspawn(?:Sync)? (\S+) ENOENT/,
  /ENOENT.*'(?:\w:)?([/\\](?:proc|usr)[/\\][^']*)'/,
];

function missingIn(message: string): string | undefined {
  return MISSING.map((pattern) => pattern.exec(message)?.[1]).find(Boolean);
}

function hasFailed(task: RunnerTask): boolean {
  return task.result?.state === 'fail';
}

/** Later errors, as of clean-up hooks, follow from the first. */
function skipIfToolIsMissing(task: RunnerTask): void {
  const tool = missingIn(task.result?.errors?.[0]?.message ?? '');
  if (!task.result || !hasFailed(task) || !tool) return;
  if (task.type === 'suite' && task.tasks.some(hasFailed)) return;
  Object.assign(task.result, { state: 'skip', errors: undefined, note: `needs ${tool}` });
  process.stderr.write(`SKIPPED: ${task.fullName} needs ${tool}.\n`);
}

export default class MissingToolsRunner extends TestRunner {
  override async onAfterRunTask(test: RunnerTestCase): Promise<void> {
    skipIfToolIsMissing(test);
    await super.onAfterRunTask(test);
  }

  /** A file that did not load has failed already. */
  override async onBeforeRunSuite(suite: RunnerTestSuite): Promise<void> {
    skipIfToolIsMissing(suite);
    if (suite.result?.state === 'skip') suite.mode = 'skip';
    await super.onBeforeRunSuite(suite);
  }

  override async onAfterRunSuite(suite: RunnerTestSuite): Promise<void> {
    skipIfToolIsMissing(suite);
    await super.onAfterRunSuite(suite);
  }
}
