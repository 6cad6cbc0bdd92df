import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../harness/scratch';

export interface WineResult {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface WineRun {
  readonly exited: Promise<WineResult>;
  /** What it has written so far. */
  stdout(): string;
  kill(signal: NodeJS.Signals): void;
}

export interface WineOptions {
  readonly input?: string;
  readonly env?: NodeJS.ProcessEnv;
}

/** A path of the host, as a Windows program names it. */
export function windowsPath(path: string): string {
  return `Z:${path.replaceAll('/', '\\')}`;
}

/** A Windows 10 of the test's own. */
export class Wine {
  readonly prefix = join(scratchFolder(), 'wine');
  private readonly env: NodeJS.ProcessEnv;

  constructor(user: string) {
    const quiet = { WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree=;mshtml=;winemenubuilder.exe=', DISPLAY: undefined };
    this.env = { ...process.env, ...quiet, WINEPREFIX: this.prefix, USER: user, LC_ALL: 'C.UTF-8' };
    this.command('wineboot', '-i');
    this.command('wine', 'winecfg', '-v', 'win10');
  }

  /** Its streams are files, since Node for Windows can use no Unix pipe. */
  start(args: readonly string[], { input = '', env }: WineOptions = {}): WineRun {
    const folder = scratchFolder();
    const [stdin, stdout, stderr] = ['in', 'out', 'err'].map((name) => join(folder, name));
    writeFileSync(stdin, input);
    const stdio = [openSync(stdin, 'r'), openSync(stdout, 'w'), openSync(stderr, 'w')];
    const child = spawn('wine', args, { cwd: folder, stdio, env: { ...this.env, ...env } });
    stdio.forEach((descriptor) => closeSync(descriptor));
    const read = (file: string): string => readFileSync(file, 'utf8');
    return {
      exited: once(child, 'exit').then(([status]) => ({ status, stdout: read(stdout), stderr: read(stderr) })),
      stdout: () => read(stdout),
      kill: (signal) => void child.kill(signal),
    };
  }

  /** Ends every program in it. */
  close(): void {
    spawnSync('wineserver', ['-k'], { env: this.env, stdio: 'ignore' });
  }

  private command(program: string, ...args: string[]): void {
    execFileSync(program, args, { env: this.env, stdio: 'ignore' });
  }
}
