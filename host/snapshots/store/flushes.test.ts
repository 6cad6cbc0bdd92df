import fs from 'node:fs';
import { basename } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../../disks/testing/scratch-folder';
import { sha256 } from '../content';
import { ChunkStore } from './chunk-store';

const steps = vi.hoisted(() => []);

vi.mock('node:fs', async (original) => {
  const real = await original();
  return {
    ...real,
    fsync: (descriptor, done) => (steps.push('flush'), real.fsync(descriptor, done)),
    renameSync: (from, to) => (steps.push('name'), real.renameSync(from, to)),
    openSync(path, flags) {
      if (basename(path).endsWith('.partial')) steps.push(flags & real.constants.O_DSYNC ? 'hand over' : 'write');
      return real.openSync(path, flags);
    },
  };
});

async function stepsOfSaving(platform, count) {
  const spy = vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  onTestFinished(() => spy.mockRestore());
  const folder = scratchFolder();
  const store = new ChunkStore(folder);
  const chunks = Array.from({ length: count }, (_, index) => Buffer.from(`chunk ${index}`));
  steps.length = 0;
  for (const bytes of chunks) await store.put(sha256(bytes), bytes);
  expect(new ChunkStore(folder).has(sha256(chunks[0])), 'a chunk that may not last has no name').toBe(false);
  await store.sync();
  expect(fs.readdirSync(folder)).toHaveLength(count);
  for (const bytes of chunks) expect(await new ChunkStore(folder).get(sha256(bytes))).toEqual(bytes);
  return [...steps];
}

test.runIf(process.platform !== 'win32')('on macOS, any number of chunks take two flushes of the drive', async () => {
  const [handed, named] = ['hand over', 'name'].map((step) => Array(50).fill(step));
  expect(await stepsOfSaving('darwin', 50)).toEqual([...handed, 'flush', ...named, 'flush']);
});

test.runIf(process.platform !== 'win32')('elsewhere, each chunk is synced before it is named', async () => {
  expect(await stepsOfSaving('linux', 2)).toEqual(['write', 'flush', 'write', 'flush', 'name', 'name', 'flush']);
});
