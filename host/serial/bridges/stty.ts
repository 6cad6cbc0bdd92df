import { execFile } from 'node:child_process';

const STTY_MILLISECONDS = 2000;

/** Runs `stty` on a terminal, for modes that node-serialport lacks. Gives its output, or nothing if it fails. */
export function stty(path: string, words: readonly string[]): Promise<string | undefined> {
  const args = [process.platform === 'linux' ? '-F' : '-f', path, ...words];
  return new Promise((resolve) => {
    execFile('stty', args, { timeout: STTY_MILLISECONDS }, (error, output) => resolve(error ? undefined : output));
  });
}
