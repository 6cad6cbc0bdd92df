import { existsSync } from 'node:fs';
import { cp, readdir, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { ensurePackages, installedVersions } from '../tools/debian-packages';
import { fetchDebianSource, type DebianSource, type SourceOptions } from '../tools/debian-source';
import { keyOf, makeFolderOnce, removeTree } from '../tools/files';
import { cacheFolder } from '../tools/folders';
import { imagesFolder, MANIFEST, openImage, recipeKey, type BuiltInLinux, type Manifest } from '../tools/image';
import { type BuildProgress, ProgressMeter } from '../tools/progress';
import { busyboxStep } from './busybox';
import { kernelStep } from './kernel';
import { writeLicences } from './licences';
import { COMPILER_PACKAGE, HOST_PACKAGES, INGREDIENT_PACKAGES, LIBRARY_PACKAGE } from './packages';
import { keymapsStep, luaStep, ownProgramsStep } from './programs';
import { packRoot } from './root';
import { checkPathForMake, productsOf, type Step, type StepContext } from './step';

const PACKING = { label: 'Packing the root file system', seconds: 5 };
const KEPT_MILLISECONDS = 30 * 24 * 60 * 60 * 1000;

export interface RecipeOptions extends Omit<SourceOptions, 'onInstall'> {
  /** Called only if there is something to build. */
  onProgress?: (progress: BuildProgress) => void;
}

type Sources = Record<'busybox' | 'lua5.4' | 'kbd', DebianSource>;

interface Plan {
  manifest: Manifest;
  sources: Sources;
  kernel: Step;
  /** The steps whose products make up the root file system. */
  userland: Step[];
}

async function plan(options: RecipeOptions): Promise<Plan> {
  const sources: Sources = {
    busybox: await fetchDebianSource('busybox', options),
    'lua5.4': await fetchDebianSource('lua5.4', options),
    kbd: await fetchDebianSource('kbd', options),
  };
  const versions = await installedVersions(INGREDIENT_PACKAGES);
  for (const [name, { version }] of Object.entries(sources)) versions[name] = version;
  const toolchain = keyOf(versions[COMPILER_PACKAGE], versions[LIBRARY_PACKAGE]);
  return {
    manifest: { format: MANIFEST.format, version: `${await recipeKey()}-${keyOf(versions)}`, sources: versions },
    sources,
    kernel: await kernelStep(versions),
    userland: [
      await busyboxStep(sources.busybox, toolchain),
      luaStep(sources['lua5.4'], toolchain),
      keymapsStep(sources.kbd),
      await ownProgramsStep(toolchain),
    ],
  };
}

/** Keeps a step's reports within its part of the whole, and counts the rest of that part when it ends. */
async function runMetered(
  step: Pick<Step, 'label' | 'seconds' | 'run'>,
  place: Pick<StepContext, 'output' | 'signal'>,
  meter: ProgressMeter,
): Promise<void> {
  let left = step.seconds;
  const take = (share: number): number => {
    const work = Math.min(left, share * step.seconds);
    left -= work;
    return work;
  };
  const advance = (share: number): void => meter.advance(step.label, take(share));
  advance(0);
  await step.run({ ...place, advance, inherit: (share) => meter.inherit(take(share)) });
  advance(1);
}

async function fillImage(image: string, plan: Plan, { onProgress, signal }: RecipeOptions): Promise<void> {
  const steps = [plan.kernel, ...plan.userland].filter((step) => !existsSync(productsOf(step)));
  const total = steps.reduce((sum, step) => sum + step.seconds, PACKING.seconds);
  const meter = new ProgressMeter(total, (progress) => onProgress?.(progress));
  for (const step of steps) {
    await makeFolderOnce(productsOf(step), (output) => runMetered(step, { output, signal }, meter));
  }
  const run = (context: StepContext): Promise<void> => packRoot(plan.userland.map(productsOf), context);
  await runMetered({ ...PACKING, run }, { output: image, signal }, meter);
  await cp(productsOf(plan.kernel), image, { recursive: true });
  await writeLicences(image, plan.manifest.sources, plan.sources);
  await writeFile(join(image, MANIFEST.name), `${JSON.stringify(plan.manifest, null, 2)}\n`);
}

/** Removes old neighbours of the folders in use. Recent ones stay, as another checkout may be using them. */
async function prune(inUse: string[]): Promise<void> {
  for (const parent of new Set(inUse.map((folder) => dirname(folder)))) {
    for (const path of (await readdir(parent)).map((name) => join(parent, name))) {
      if (!inUse.includes(path) && Date.now() - (await stat(path)).mtimeMs > KEPT_MILLISECONDS) await removeTree(path);
    }
  }
}

/** Builds the image on this computer, doing only the steps that the cache does not hold. */
export async function buildImage(options: RecipeOptions): Promise<BuiltInLinux> {
  checkPathForMake(cacheFolder());
  const announce = (step: string): void => options.onProgress?.({ step, fraction: 0 });
  const onWait = (): void => announce('Waiting for another Trente that is building it');
  return options.withLock(cacheFolder('linux', 'build.lock'), { signal: options.signal, onWait }, async () => {
    await ensurePackages(HOST_PACKAGES, {
      ...options,
      onInstall: (names) => announce(`Installing ${names.join(', ')}`),
    });
    announce('Fetching the sources');
    const planned = await plan(options);
    const folder = join(imagesFolder(), planned.manifest.version);
    await openImage(folder).catch(() => removeTree(folder)); // Cache cleaners take single files.
    await makeFolderOnce(folder, (draft) => fillImage(draft, planned, options));
    await prune([folder, ...[planned.kernel, ...planned.userland].map(productsOf).filter(existsSync)]);
    return openImage(folder);
  });
}
