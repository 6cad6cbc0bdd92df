import { randomUUID } from 'node:crypto';
import { mkdir, rename } from 'node:fs/promises';
import { join } from 'node:path';
import { removeTree } from '../../guest/tools/files';
import { packageFolder } from '../../guest/tools/folders';
import { imagesFolder, openImage, type BuiltInLinux } from '../../guest/tools/image';
import type { BuildProgress } from '../../guest/tools/progress';
import { runTool, toolSucceeds } from '../../guest/tools/run-tool';
import type { BuildOptions } from './ensure';
import { suppliedImageFolder } from './find-image';

const ENGINES = ['docker', 'podman'];
/** Debian 12 has no cross-compiler for arm64, which is what a container on Apple Silicon runs. */
const DEBIAN_WITH_NODE = 'docker.io/library/node:22-trixie-slim';
/** A volume, since the kernel's source has names that differ only in case, which macOS and Windows would merge. */
const CACHE_VOLUME = 'trente-linux-cache-trixie';
const OUTPUT = '/image';

async function findEngine(): Promise<string> {
  for (const engine of ENGINES) if (await toolSucceeds(engine, ['info'])) return engine;
  throw new Error(
    'The built-in Linux is made from Debian packages that this system does not offer. Start Docker or Podman and ' +
      `try again, or put an image built elsewhere in ${suppliedImageFolder()}.`,
  );
}

function runArguments(container: string): string[] {
  return [
    ['run', '--init', '--name', container],
    // SELinux would deny the mount below, unless we relabelled the user's files.
    ['--security-opt', 'label=disable'],
    ['--volume', `${packageFolder()}:/trente:ro`],
    ['--volume', `${CACHE_VOLUME}:/cache`, '--env', 'TRENTE_CACHE=/cache'],
    [DEBIAN_WITH_NODE, 'node', '/trente/dist/guest/build-linux.cjs', '--json', OUTPUT],
  ].flat();
}

async function adopt(draft: string): Promise<BuiltInLinux> {
  const folder = join(imagesFolder(), (await openImage(draft)).version);
  const existing = await openImage(folder).catch(() => undefined); // Another process may have finished first.
  if (existing) return existing;
  await removeTree(folder);
  await rename(draft, folder);
  return openImage(folder);
}

/** Runs the same recipe in a Debian container, and copies the image into our cache. */
export async function buildInContainer({ onProgress, signal }: BuildOptions): Promise<BuiltInLinux> {
  const engine = await findEngine();
  const container = `trente-${randomUUID()}`;
  const draft = join(imagesFolder(), `${container}.partial`);
  const onLine = (line: string): void => {
    if (line.startsWith('{')) onProgress?.(JSON.parse(line) as BuildProgress);
  };
  onProgress?.({ step: `Starting a Debian container with ${engine}`, fraction: 0 });
  await mkdir(imagesFolder(), { recursive: true });
  try {
    await runTool(engine, runArguments(container), { signal, onLine });
    await runTool(engine, ['cp', `${container}:${OUTPUT}`, draft], { signal });
    return await adopt(draft);
  } finally {
    await toolSucceeds(engine, ['rm', '--force', container]);
    await removeTree(draft);
  }
}
