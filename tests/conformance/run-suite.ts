import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UsageError } from '../../host/errors';
import { ensurePackages, type InstallOptions } from '../../host/guest';
import type { Settings, Suite } from './suite';
import { Tally } from './tally';

export const DEFAULT_SEED = 68_030;

export interface Outcome {
  readonly suite: Suite;
  readonly tally: Tally;
  /** Why the suite did not run to its end. */
  readonly failure?: string;
}

export function passed({ tally, failure }: Outcome): boolean {
  return failure === undefined && tally.unexplained === 0;
}

/** The suites that have one of these names, or begin with one and a hyphen. No names select all. */
export function selectSuites(suites: readonly Suite[], names: readonly string[]): Suite[] {
  const selects = (name: string, suite: Suite): boolean => `${suite.name}-`.startsWith(`${name}-`);
  const unknown = names.find((name) => !suites.some((suite) => selects(name, suite)));
  if (unknown !== undefined) {
    throw new UsageError(`There is no suite "${unknown}". There are: ${suites.map(({ name }) => name).join(', ')}.`);
  }
  return suites.filter((suite) => names.length === 0 || names.some((name) => selects(name, suite)));
}

export async function runSuite(suite: Suite, settings: Settings, install: InstallOptions = {}): Promise<Outcome> {
  const tally = new Tally(suite.explanations);
  const scratch = await mkdtemp(join(tmpdir(), `trente-${suite.name}-`));
  try {
    await ensurePackages([...suite.packages], install);
    await suite.run({ ...settings, tally, scratch });
    return tally.cases > 0 ? { suite, tally } : { suite, tally, failure: 'It ran no case.' };
  } catch (error) {
    return { suite, tally, failure: messageOf(error) };
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
