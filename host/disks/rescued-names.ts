/** A disk `d.img` that has lost its file during a run goes on in `d.rescued.img`, or `d.rescued-2.img` and so on. */
import { lstatSync, readdirSync } from 'node:fs';
import { dirname, join, parse, resolve } from 'node:path';

const MARK = /\.rescued(-\d+)?(?=(\.[^./\\]*)?$)/;

export function freeRescuePath(folder: string, original: string): string {
  const { name, ext } = parse(original.replace(MARK, ''));
  for (let number = 1; ; number++) {
    const path = join(folder, `${name}.rescued${number === 1 ? '' : `-${number}`}${ext}`);
    if (!lstatSync(path, { throwIfNoEntry: false })) return path;
  }
}

export function rescuesOf(path: string): string[] {
  const original = resolve(path);
  return filesBeside(original).filter((other) => other !== original && other.replace(MARK, '') === original);
}

export function filesBeside(path: string): string[] {
  try {
    return readdirSync(dirname(path)).map((name) => join(dirname(path), name));
  } catch {
    return [];
  }
}
