import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../host/disks/testing/scratch-folder';
import { makeFolderOnce } from './files';

test('an interrupted step leaves no product, starts afresh, and once done is not repeated', async () => {
  const folder = join(scratchFolder(), 'step');
  const write = (name) => async (draft) => writeFileSync(join(draft, name), '');
  const interrupted = (draft) => write('half')(draft).then(() => Promise.reject(new Error('interrupted')));
  await expect(makeFolderOnce(folder, interrupted)).rejects.toThrow('interrupted');
  expect(existsSync(folder)).toBe(false);
  await makeFolderOnce(folder, write('whole'));
  await makeFolderOnce(folder, write('again'));
  expect(readdirSync(folder)).toEqual(['whole']);
});
