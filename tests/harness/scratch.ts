import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A new, empty folder. It goes with the rest of the run's files. */
export function scratchFolder(): string {
  return mkdtempSync(join(tmpdir(), 'trente-'));
}

/** Gives this process and its children temporary files and a library of their own. The result removes both. */
export function isolateRun(): () => void {
  const folder = scratchFolder();
  Object.assign(process.env, { TMPDIR: folder, TEMP: folder, TRENTE_HOME: join(folder, 'home') });
  return () => rmSync(folder, { recursive: true, force: true });
}
