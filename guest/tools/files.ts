import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';

const KEY_DIGITS = 12;
/** Hidden files and tests are no part of a recipe, and the npm package leaves them out. */
const NO_PART = /(^|\/)(\.|testing\/)|\.test\.ts$/;

/** Everything under a folder, as relative paths with forward slashes, sorted, each folder before its content. */
export async function listTree(folder: string): Promise<{ path: string; isFolder: boolean }[]> {
  const entries = await readdir(folder, { withFileTypes: true });
  entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  const tree = [];
  for (const entry of entries) {
    tree.push({ path: entry.name, isFolder: entry.isDirectory() });
    if (!entry.isDirectory()) continue;
    for (const inner of await listTree(join(folder, entry.name))) {
      tree.push({ ...inner, path: `${entry.name}/${inner.path}` });
    }
  }
  return tree;
}

/** A short name for some inputs, which changes when any of them does. */
export function keyOf(...inputs: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(inputs)).digest('hex').slice(0, KEY_DIGITS);
}

export async function keyOfTree(folder: string): Promise<string> {
  const files = (await listTree(folder)).filter(({ path, isFolder }) => !isFolder && !NO_PART.test(path));
  return keyOf(await Promise.all(files.map(async ({ path }) => [path, await readFile(join(folder, path), 'latin1')])));
}

export function removeTree(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true });
}

/** Has `fill` make a folder unless it exists. It gets its name only once it is whole. The caller holds a lock. */
export async function makeFolderOnce(folder: string, fill: (draft: string) => Promise<unknown>): Promise<string> {
  if (existsSync(folder)) return folder;
  const draft = `${folder}.partial`;
  await removeTree(draft);
  await mkdir(draft, { recursive: true });
  await fill(draft);
  await rename(draft, folder);
  return folder;
}
