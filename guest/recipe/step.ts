import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { CROSS_PREFIX } from '../tools/cross-compiler';
import { listTree } from '../tools/files';
import { cacheFolder } from '../tools/folders';
import { runTool } from '../tools/run-tool';

export interface StepContext {
  /** The empty folder that takes the step's products. */
  output: string;
  signal?: AbortSignal;
  /** Reports a further share of the step, from 0 to 1, as done. */
  advance: (share: number) => void;
  /** Reports a share as done by an earlier, interrupted build. */
  inherit: (share: number) => void;
}

/** A part of the build whose products are cached by its key. */
export interface Step {
  name: string;
  label: string;
  key: string;
  /** Its usual time on two cores, for the estimate of the time left. */
  seconds: number;
  run: (context: StepContext) => Promise<void>;
}

export function productsOf(step: Step): string {
  return cacheFolder('linux', 'steps', `${step.name}-${step.key}`);
}

/** Work folders outlive a build, so that the next one compiles only what is new. */
export function workFolder(name: string): string {
  return cacheFolder('linux', 'work', name);
}

/** The names and values in a configuration, sorted, so that a new comment or order rebuilds nothing. */
export function settingsOf(configuration: string): [string, string][] {
  const lines = [...configuration.matchAll(/^(CONFIG_\w+)=(.*)$/gm)];
  return lines.map(([, name, value]): [string, string] => [name, value]).sort();
}

/** Linux's make rules quote no path. */
export function checkPathForMake(folder: string): void {
  const character = /[\s:;,#$%&*?=|<>()[\]'"`\\]/.exec(folder)?.[0];
  if (character === undefined) return;
  throw new Error(
    `Linux cannot be compiled in ${folder}, whose path holds ${JSON.stringify(character)}: ` +
      'set TRENTE_CACHE to another folder.',
  );
}

/** A build by Linux's make rules, which BusyBox uses too. */
export interface Kbuild {
  source: string;
  objects: string;
  variables: string[];
  env: Record<string, string>;
  /** The file that it makes last, and about how many objects come before. */
  product: string;
  objectCount: number;
}

export async function make(build: Kbuild, targets: string[], { signal, advance }: StepContext): Promise<void> {
  const places = ['-C', build.source, `O=${build.objects}`, `CROSS_COMPILE=${CROSS_PREFIX}`];
  const onLine = (line: string): void => advance(/^ +(CC|AS) /.test(line) ? 1 / build.objectCount : 0);
  const args = [`-j${availableParallelism()}`, ...places, ...build.variables, ...targets];
  await runTool('make', args, { signal, env: build.env, onLine });
}

export async function inheritObjects(build: Kbuild, { inherit }: StepContext): Promise<void> {
  if (existsSync(build.product)) return; // Not an interrupted build: any of these objects may be out of date.
  const objects = (await listTree(build.objects)).filter(({ path }) => path.endsWith('.o'));
  inherit(objects.length / build.objectCount);
}
