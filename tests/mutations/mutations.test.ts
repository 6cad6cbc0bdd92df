import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFolder } from '../../guest/tools/folders';
import { MUTATIONS } from './mutations';

test('each mutation still finds its place in the source, and its test', () => {
  const at = (path: string) => join(packageFolder(), path);
  const isInPlace = ({ file, change, test }) =>
    existsSync(at(test)) && existsSync(at(file)) && readFileSync(at(file), 'utf8').split(change[0]).length === 2;
  expect(MUTATIONS.filter((mutation) => !isInPlace(mutation))).toEqual([]);
});
