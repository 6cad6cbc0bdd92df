import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { keyOfTree } from './files';
import { cacheFolder, recipePath } from './folders';

export const MANIFEST = { name: 'manifest.json', format: 1 } as const;
export const IMAGE_FILES = {
  kernel: 'vmlinux',
  symbols: 'vmlinux.debug',
  initrd: 'initrd.gz',
  rootTemplate: 'root.img.gz',
} as const;

export interface Manifest {
  format: typeof MANIFEST.format;
  /** Differs between any two images made from different recipes or sources. */
  version: string;
  /** The version of each Debian package that went into the image. */
  sources: Record<string, string>;
}

export interface BuiltInLinux extends Omit<Manifest, 'format'> {
  folder: string;
  /** The kernel to boot, with its symbol table. */
  kernel: string;
  /** The same kernel with line numbers and unwinding tables, for a debugger. */
  symbols: string;
  initrd: string;
  /** What `createRootDisk` unpacks. */
  rootTemplate: string;
}

/** It changes with any file of the recipe, its code included. */
export function recipeKey(): Promise<string> {
  return keyOfTree(recipePath());
}

export function imagesFolder(): string {
  return cacheFolder('linux', 'images');
}

async function readManifest(folder: string): Promise<Manifest> {
  const path = join(folder, MANIFEST.name);
  const manifest: Partial<Manifest> | null = await readFile(path, 'utf8')
    .then(JSON.parse)
    .catch(() => null);
  if (manifest?.format !== MANIFEST.format || typeof manifest.version !== 'string' || !manifest.sources) {
    throw new Error(`${path} is damaged, or comes from a newer Trente.`);
  }
  return { format: manifest.format, version: manifest.version, sources: manifest.sources };
}

export async function openImage(folder: string): Promise<BuiltInLinux> {
  const missing = [MANIFEST.name, ...Object.values(IMAGE_FILES)].find((name) => !existsSync(join(folder, name)));
  if (missing) throw new Error(`${folder} does not hold a built-in Linux: ${missing} is missing.`);
  const { version, sources } = await readManifest(folder);
  return {
    version,
    sources,
    folder,
    kernel: join(folder, IMAGE_FILES.kernel),
    symbols: join(folder, IMAGE_FILES.symbols),
    initrd: join(folder, IMAGE_FILES.initrd),
    rootTemplate: join(folder, IMAGE_FILES.rootTemplate),
  };
}
