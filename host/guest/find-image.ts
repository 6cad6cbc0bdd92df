import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { cacheFolder, packagedImageFolder } from '../../guest/tools/folders';
import { type BuiltInLinux, imagesFolder, openImage, recipeKey } from '../../guest/tools/image';

/** An image that the user named, that came in the package, or that the user put in place. These are never rebuilt. */
export async function findSuppliedImage(): Promise<BuiltInLinux | undefined> {
  if (process.env.TRENTE_LINUX) return openImage(resolve(process.env.TRENTE_LINUX));
  const folder = [packagedImageFolder(), suppliedImageFolder()].find((path) => path && existsSync(path));
  return folder === undefined ? undefined : openImage(folder);
}

export function suppliedImageFolder(): string {
  return cacheFolder('linux', 'prebuilt');
}

/** The whole images that were built here from today's recipe, newest first. */
export async function cachedImages(): Promise<BuiltInLinux[]> {
  const isOurs = new RegExp(`^${await recipeKey()}-[0-9a-f]+$`);
  const names = (await readdir(imagesFolder()).catch(() => [])).filter((name) => isOurs.test(name));
  const images = [];
  for (const folder of names.map((name) => join(imagesFolder(), name))) {
    const image = await openImage(folder).catch(() => undefined);
    if (image) images.push({ image, built: (await stat(folder)).mtimeMs });
  }
  return images.sort((a, b) => b.built - a.built).map(({ image }) => image);
}

/** The built-in Linux if it is ready. Builds nothing. */
export async function findBuiltInLinux(): Promise<BuiltInLinux | undefined> {
  return (await findSuppliedImage()) ?? (await cachedImages()).at(0);
}
