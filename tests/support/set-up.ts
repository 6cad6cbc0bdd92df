import { buildCommandLine } from '../../build/bundle';
import { ensureBuiltInLinux, terminalBuildOptions } from '../../host/guest';
import { isolateRun } from '../harness/scratch';

/** Each project loads a copy of this module, and the first does the work for all. */
const DONE = Symbol.for('trente.test-set-up');

export default async function setUp(): Promise<(() => void) | undefined> {
  if (DONE in globalThis) return undefined;
  Object.assign(globalThis, { [DONE]: true });
  await buildCommandLine();
  await ensureBuiltInLinux(terminalBuildOptions());
  return isolateRun();
}
