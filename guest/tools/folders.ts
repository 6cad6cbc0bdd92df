import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

function platformCache(): string {
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'Trente');
  if (process.platform === 'win32') {
    return join(process.env.LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'Trente', 'Cache');
  }
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'trente');
}

/** A path in the user's cache, which holds only what can be made again. */
export function cacheFolder(...parts: string[]): string {
  return resolve(process.env.TRENTE_CACHE || platformCache(), ...parts);
}

/** The folder of our package.json, whether this runs as source, as a bundle or inside an application's archive. */
export function packageFolder(): string {
  const start = typeof __dirname === 'string' ? __dirname : dirname(fileURLToPath(import.meta.url));
  for (let folder = start; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'package.json'))) return folder;
  }
  throw new Error(`This copy of Trente is incomplete: there is no package.json above ${start}.`);
}

export function recipePath(...parts: string[]): string {
  return join(packageFolder(), 'guest', ...parts);
}

/** Where a package carries a built image: beside the application's archive, or in the npm package. */
export function packagedImageFolder(): string | undefined {
  const folder = packageFolder();
  if (folder.endsWith('.asar')) return join(dirname(folder), 'linux');
  // In a checkout, that image is left over from packaging, and may be older than the recipe.
  return existsSync(join(folder, 'build')) ? undefined : join(folder, 'dist', 'linux');
}
