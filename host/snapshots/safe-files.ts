import { claim } from '../storage/door';

export { PARTIAL_SUFFIX, randomName } from '../storage/drafts';
export { isSameFile } from '../storage/paths';
export { placeFile, removeDurably } from '../storage/place-file';
export { checkRegularFile, readBounded } from '../storage/read-file';

export function checkTarget(path: string): string {
  return claim(path, {}, 'snapshot').path;
}
