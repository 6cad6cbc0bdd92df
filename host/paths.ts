import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { packageFolder } from '../guest/tools/folders';

/** Where the user's own things are kept: `$TRENTE_HOME`, or the system's usual place. */
export function dataFolder(): string {
  const { TRENTE_HOME, APPDATA, XDG_DATA_HOME } = process.env;
  if (TRENTE_HOME) return resolve(TRENTE_HOME);
  if (process.platform === 'win32') return join(APPDATA || join(homedir(), 'AppData', 'Roaming'), 'Trente');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Trente');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'trente');
}

export function libraryFolder(): string {
  return join(dataFolder(), 'machines');
}

/** The bundle that runs a machine. Code that runs from source uses it too, and so needs a build first. */
export function workerFile(): string {
  return join(packageFolder(), 'dist', 'worker', 'worker.cjs');
}

/** The bundle of the thread that compiles for it. */
export function compilerFile(): string {
  return join(packageFolder(), 'dist', 'worker', 'compiler', 'compiler.cjs');
}

/** The bundle of the `trente` command. */
export function commandFile(): string {
  return join(packageFolder(), 'dist', 'cli', 'trente.cjs');
}
