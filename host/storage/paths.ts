/** What a path leads to, and by way of which links. */
import { lstatSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, parse, resolve, sep } from 'node:path';

const MOST_LINKS = 40;
const SEPARATORS = sep === '/' ? '/' : /[\\/]/;

export interface Route {
  /** Absolute, and through no link. Its last names may not exist yet. */
  readonly real: string;
  /** Where each symbolic link on the way lies. */
  readonly links: readonly string[];
}

export function routeTo(path: string): Route {
  const links: string[] = [];
  const follow = (start: string, text: string): string => {
    const { root } = parse(text);
    let place = root ? resolve(start, root) : start;
    for (const name of text.slice(root.length).split(SEPARATORS)) {
      place = join(place, name);
      const next = linkText(place);
      if (next === undefined) continue;
      if (links.push(place) > MOST_LINKS) throw Object.assign(new Error('too many links'), { code: 'ELOOP' });
      place = follow(dirname(place), next);
    }
    return place;
  };
  const real = asTheHostSpells(follow('', resolve(path)));
  return { real, links: links.map((link) => join(asTheHostSpells(dirname(link)), basename(link))) };
}

function linkText(path: string): string | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ? readlinkSync(path) : undefined;
  } catch {
    return undefined; // Whoever uses the path is told why it cannot be reached.
  }
}

/** Windows and macOS know a file by several spellings, such as `PROGRA~1`. `path` must lead through no link. */
export function asTheHostSpells(path: string): string {
  if (process.platform === 'linux') return path;
  try {
    return realpathSync.native(path);
  } catch {
    return path === dirname(path) ? path : join(asTheHostSpells(dirname(path)), basename(path));
  }
}

/** Both are real paths. A folder lies within itself. */
export function liesWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

/** The folders that hold a path, the nearest first. */
export function* foldersAbove(path: string): Generator<string> {
  for (let inner = path; inner !== dirname(inner); inner = dirname(inner)) yield dirname(inner);
}

/** The same for every name of one file. Nothing, if the file cannot be reached. */
export function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    return stats && `${stats.dev}:${stats.ino}`;
  } catch {
    return undefined;
  }
}

/** By any two names, whether or not the file exists yet. */
export function isSameFile(first: string, second: string): boolean {
  const identity = identityOf(first);
  if (identity !== undefined) return identity === identityOf(second);
  try {
    return routeTo(first).real === routeTo(second).real;
  } catch {
    return false;
  }
}
