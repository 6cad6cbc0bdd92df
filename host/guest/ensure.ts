import { buildImage, type RecipeOptions } from '../../guest/recipe/build';
import { HOST_PACKAGES, INGREDIENT_PACKAGES } from '../../guest/recipe/packages';
import { installedVersions, packagesAreToBeHad } from '../../guest/tools/debian-packages';
import { type BuiltInLinux } from '../../guest/tools/image';
import { withLock } from '../storage/lock';
import { buildInContainer } from './container';
import { cachedImages, findSuppliedImage } from './find-image';

export type BuildOptions = Omit<RecipeOptions, 'withLock'>;

/** An image stays good when its ingredients are uninstalled, but not when they are upgraded. */
async function findCurrentImage(): Promise<BuiltInLinux | undefined> {
  const images = await cachedImages();
  const installed = Object.entries(await installedVersions(INGREDIENT_PACKAGES));
  const buildsHere = installed.length === INGREDIENT_PACKAGES.length;
  return images.find(({ sources }) => !buildsHere || installed.every(([name, version]) => sources[name] === version));
}

/** The built-in Linux, built first if need be. Any number of processes may call this at once. */
export async function ensureBuiltInLinux(options: BuildOptions = {}): Promise<BuiltInLinux> {
  const ready = (await findSuppliedImage()) ?? (await findCurrentImage());
  if (ready) return ready;
  const image = (await packagesAreToBeHad(HOST_PACKAGES))
    ? await buildImage({ ...options, withLock })
    : await buildInContainer(options);
  options.onProgress?.({ step: 'The built-in Linux is ready', fraction: 1 });
  return image;
}
