import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { scratchFolder } from '../../../host/disks/testing/scratch-folder';
import { IMAGE_FILES, MANIFEST } from '../image';

export function setVariable(name: string, value: string | undefined) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Puts shell scripts first on PATH for one test. The function that it returns lists the calls so far. */
export function fakeTools(scripts: Record<string, string>) {
  if (process.platform === 'win32') throw new Error('/bin/sh is not installed.');
  const folder = scratchFolder();
  const log = join(folder, 'calls');
  for (const [name, body] of Object.entries(scripts)) {
    writeFileSync(join(folder, name), `#!/bin/sh\necho "${name} $*" >>'${log}'\n${body}\n`, { mode: 0o755 });
  }
  setVariable('PATH', `${folder}${delimiter}${process.env.PATH}`);
  return () => (existsSync(log) ? readFileSync(log, 'utf8').split('\n').filter(Boolean) : []);
}

export function emptyCache() {
  const folder = scratchFolder();
  setVariable('TRENTE_CACHE', folder);
  setVariable('TRENTE_LINUX', undefined);
  return folder;
}

export function writeImage(folder: string, version: string, sources: Record<string, string> = {}) {
  mkdirSync(folder, { recursive: true });
  for (const name of Object.values(IMAGE_FILES)) writeFileSync(join(folder, name), name);
  writeFileSync(join(folder, MANIFEST.name), JSON.stringify({ format: MANIFEST.format, version, sources }));
  return folder;
}
