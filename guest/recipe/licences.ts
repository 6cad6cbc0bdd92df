import { copyFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { DebianSource } from '../tools/debian-source';
import { INGREDIENT_PACKAGES } from './packages';

const FULL_TEXTS = ['GPL-2', 'GPL-3', 'LGPL-2.1'];

function notice(versions: Record<string, string>): string {
  return [
    "Trente's built-in Linux is made from these Debian packages, with no patch of ours:\n",
    ...Object.entries(versions).map(([name, version]) => `  ${name} ${version}`),
    '\nEach is under the licence in the file of its name. `apt-get source NAME=VERSION` gives its source, and',
    'https://snapshot.debian.org/ keeps every version. The configuration, and the rest of the root file system, are',
    "in guest/ of Trente's source, under Trente's licence.\n",
  ].join('\n');
}

/** Puts beside the image what must travel with it. */
export async function writeLicences(
  image: string,
  versions: Record<string, string>,
  sources: Record<string, DebianSource>,
): Promise<void> {
  const folder = join(image, 'licences');
  await mkdir(folder);
  const texts = [
    ...INGREDIENT_PACKAGES.map((name) => [name, `/usr/share/doc/${name}/copyright`]),
    ...Object.entries(sources).map(([name, source]) => [name, join(source.folder, 'debian', 'copyright')]),
    ...FULL_TEXTS.map((name) => [name, `/usr/share/common-licenses/${name}`]),
  ];
  for (const [name, path] of texts) await copyFile(path, join(folder, `${name}.txt`));
  await writeFile(join(folder, 'README.txt'), notice(versions));
}
