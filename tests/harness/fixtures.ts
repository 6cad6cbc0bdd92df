import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { COMPATIBILITY_FOLDER } from './keeper';

/** `name` is a path within the folder of fixtures, such as `state-1/store`. */
export function fixturePath(name: string): string {
  return fileURLToPath(new URL(name, COMPATIBILITY_FOLDER));
}

/** The hash of each fixture's file that a release has had, by its name. */
export function releasedFixtures(): Map<string, string> {
  const lines = readFileSync(fixturePath('released.sha256'), 'utf8').matchAll(/^(\w+) [ *](.+)$/gm);
  return new Map([...lines].map(([, hash, name]) => [name, hash]));
}
