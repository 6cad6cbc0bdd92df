import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { INGREDIENT_PACKAGES } from '../../guest/recipe/packages';
import { imagesFolder, recipeKey } from '../../guest/tools/image';
import { emptyCache, fakeTools, setVariable, writeImage } from '../../guest/tools/testing/fake-tools';
import { scratchFolder } from '../disks/testing/scratch-folder';
import { ensureBuiltInLinux } from './ensure';
import { findBuiltInLinux, suppliedImageFolder } from './find-image';

vi.mock('../../guest/tools/debian-packages', async (original) => ({
  ...(await original()),
  packagesAreToBeHad: async () => false,
}));

const NO_DEBIAN = { 'dpkg-query': 'exit 1' };
const NO_ENGINE = { docker: 'exit 1', podman: 'exit 1' };

async function cacheImage(suffix, version) {
  const name = `${await recipeKey()}-${suffix}`;
  const sources = Object.fromEntries(INGREDIENT_PACKAGES.map((ingredient) => [ingredient, version]));
  return writeImage(join(imagesFolder(), name), name, sources);
}

describe('the cache', () => {
  test('gives the image whose sources are the installed ones, and reports no progress', async () => {
    emptyCache();
    const [, current] = [await cacheImage('aa', '1'), await cacheImage('bb', '2'), await cacheImage('cc', '3')];
    fakeTools({ 'dpkg-query': INGREDIENT_PACKAGES.map((name) => `echo installed ${name} 2`).join('\n') });
    const onProgress = vi.fn();
    expect((await ensureBuiltInLinux({ onProgress })).folder).toBe(current);
    expect(onProgress).not.toHaveBeenCalled();
  });

  test('keeps an image good when its ingredients are uninstalled', async () => {
    emptyCache();
    const folder = await cacheImage('aa', '1');
    fakeTools(NO_DEBIAN);
    expect((await ensureBuiltInLinux()).folder).toBe(folder);
  });

  test('passes over images of another recipe, unfinished ones and ones that have lost a file', async () => {
    emptyCache();
    writeImage(join(imagesFolder(), '000000000000-aa'), '000000000000-aa');
    await cacheImage('bb.partial', '1');
    rmSync(join(await cacheImage('cc', '1'), 'initrd.gz'));
    expect(await findBuiltInLinux()).toBeUndefined();
  });
});

describe('an image built elsewhere', () => {
  test('is taken from the folder that the error names', async () => {
    emptyCache();
    fakeTools({ ...NO_DEBIAN, ...NO_ENGINE });
    await expect(ensureBuiltInLinux()).rejects.toThrow(`put an image built elsewhere in ${suppliedImageFolder()}.`);
    writeImage(suppliedImageFolder(), 'theirs');
    expect((await ensureBuiltInLinux()).version).toBe('theirs');
  });

  test('is refused, with the reason, when a file is missing or the manifest is damaged', async () => {
    const folder = writeImage(scratchFolder(), 'theirs');
    setVariable('TRENTE_LINUX', folder);
    writeFileSync(join(folder, 'manifest.json'), '{');
    await expect(ensureBuiltInLinux()).rejects.toThrow('manifest.json is damaged');
    rmSync(join(folder, 'vmlinux'));
    await expect(ensureBuiltInLinux()).rejects.toThrow('vmlinux is missing');
  });
});

describe('without Debian', () => {
  test('runs the recipe in a container, keeps its image and removes the container', async () => {
    emptyCache();
    const version = `${await recipeKey()}-dd`;
    const built = writeImage(scratchFolder(), version);
    const podman = `case $1 in run) echo '{"step":"Compiling","fraction":0.5}';; cp) cp -R '${built}' "$3";; esac`;
    const calls = fakeTools({ ...NO_DEBIAN, docker: 'exit 1', podman });
    const onProgress = vi.fn();
    const linux = await ensureBuiltInLinux({ onProgress });
    expect(onProgress).toHaveBeenCalledWith({ step: 'Compiling', fraction: 0.5 });
    expect(await findBuiltInLinux()).toEqual(linux);
    expect(readdirSync(imagesFolder())).toEqual([version]);
    expect(calls().at(-1)).toMatch(/^podman rm --force trente-/);
  });

  test('takes a Debian that has the cross-compiler for arm64, and lets SELinux allow its mount', async () => {
    emptyCache();
    const calls = fakeTools({ ...NO_DEBIAN, docker: '[ $1 != run ]' });
    await expect(ensureBuiltInLinux()).rejects.toThrow('docker failed');
    expect(calls().find((call) => call.startsWith('docker run'))).toMatch(
      /--security-opt label=disable .*-trixie-slim node /,
    );
  });

  test('names the cause when the container fails', async () => {
    emptyCache();
    fakeTools({ ...NO_DEBIAN, docker: `[ $1 != run ] || { echo 'No space left on device' >&2; exit 1; }` });
    await expect(ensureBuiltInLinux()).rejects.toThrow('docker failed: No space left on device');
    expect(readdirSync(imagesFolder())).toEqual([]);
  });
});
