import { spawn } from 'node:child_process';
import { delimiter } from 'node:path';
import { createInterface } from 'node:readline';

const KEPT_ERROR_LINES = 200;
const SYSTEM_FOLDERS = ['/usr/sbin', '/sbin']; // mke2fs is there, and an ordinary user's PATH leaves them out.

export interface ToolOptions {
  cwd?: string;
  env?: Record<string, string>;
  signal?: AbortSignal;
  /** Takes the standard output line by line; it is then not returned. */
  onLine?: (line: string) => void;
}

function environment(extra: Record<string, string> = {}): NodeJS.ProcessEnv {
  const PATH = [process.env.PATH, ...SYSTEM_FOLDERS].join(delimiter);
  // Under a user's own make, MAKEFLAGS would pass its options and variables on to ours.
  return { ...process.env, PATH, LC_ALL: 'C', MAKEFLAGS: '', ...extra };
}

function likeliestCause(errorLines: string[]): string {
  return errorLines.find((line) => /^E: |error:|no space left/i.test(line)) ?? errorLines.at(-1) ?? 'it gave no reason';
}

/** Runs a program without a shell, and gives its standard output. Fails with one line that names the cause. */
export function runTool(command: string, args: string[], options: ToolOptions = {}): Promise<Buffer> {
  const { cwd, env, signal, onLine } = options;
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const child = spawn(command, args, { cwd, env: environment(env), signal, stdio: ['ignore', 'pipe', 'pipe'] });
    const output: Buffer[] = [];
    const errorLines: string[] = [];
    if (onLine) createInterface(child.stdout).on('line', onLine);
    else child.stdout.on('data', (chunk: Buffer) => output.push(chunk));
    createInterface(child.stderr).on('line', (line) => {
      if (line.trim() && errorLines.push(line.trim()) > KEPT_ERROR_LINES) errorLines.shift();
    });
    child.on('error', (error: NodeJS.ErrnoException) => {
      // An aborted tool is waited for, so that no lock is released while it still writes.
      if (!signal?.aborted) reject(error.code === 'ENOENT' ? new Error(`${command} is not installed.`) : error);
    });
    child.on('close', (status) => {
      if (signal?.aborted) reject(signal.reason);
      else if (status === 0) resolve(Buffer.concat(output));
      else reject(new Error(`${command} failed: ${likeliestCause(errorLines)}`, { cause: errorLines.join('\n') }));
    });
  });
}

export function toolSucceeds(command: string, args: string[]): Promise<boolean> {
  return runTool(command, args).then(
    () => true,
    () => false,
  );
}
