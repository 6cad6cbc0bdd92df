import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { GuestConsole } from './guest-console';

/** Fields of /proc/PID/stat, counted from the one after the program's name. */
const [USER_TICKS, SYSTEM_TICKS] = [11, 12];
const TICKS_A_SECOND = 100;

export interface ProcessOptions {
  readonly cwd?: string;
  /** Added to ours. */
  readonly env?: NodeJS.ProcessEnv;
  /** The stream that carries the guest's console. */
  readonly console?: 'stdout' | 'stderr';
}

export interface ProcessResult {
  /** Null if a signal ended it. */
  readonly status: number | null;
  /** The console, one character a byte. */
  readonly stdout: string;
  readonly stderr: string;
}

/** An emulator in a process of its own, with the console on its standard streams. */
export class ProcessGuest extends GuestConsole {
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<ProcessResult>;
  /** What it has said of its own so far. */
  stderr = '';

  constructor(program: string, args: readonly string[], { cwd, env, console = 'stdout' }: ProcessOptions = {}) {
    super();
    const child = (this.child = spawn(program, args, { cwd, env: { ...process.env, ...env } }));
    child[console].on('data', (bytes: Buffer) => this.receive(bytes));
    child[console === 'stdout' ? 'stderr' : 'stdout'].setEncoding('utf8').on('data', (text) => (this.stderr += text));
    child.stdin.on('error', () => undefined); // It may end before it has read everything.
    child.on('error', (error) => (this.stderr += error.message));
    this.exited = new Promise((resolve) => {
      child.on('close', (status) => {
        this.setEnding(`${program} ended with status ${status} (${this.stderr.trim()})`);
        resolve({ status, stdout: this.text, stderr: this.stderr });
      });
    });
  }

  type(keys: string | Uint8Array): void {
    this.child.stdin.write(keys);
  }

  /** The time that all its threads have spent on a processor, as Linux counts it. */
  processorSeconds(): number {
    const fields = readFileSync(`/proc/${this.child.pid}/stat`, 'utf8').replace(/.*\) /, '').split(' ');
    return (Number(fields[USER_TICKS]) + Number(fields[SYSTEM_TICKS])) / TICKS_A_SECOND;
  }

  async close(): Promise<void> {
    this.child.kill('SIGKILL');
    await this.exited;
  }
}
