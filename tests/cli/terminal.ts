import { spawn } from '@lydell/node-pty';
import { onTestFinished } from 'vitest';
import { GuestConsole } from '../harness/guest-console';
import { commandFile } from '../support';

/** A shell on a pseudo-terminal runs `trente`, then tells its status and whether the terminal is as it was. */
export class Terminal extends GuestConsole {
  readonly pty;

  constructor(args: readonly string[], env: NodeJS.ProcessEnv = {}) {
    super();
    const script =
      'before=$(stty -g); "$@"; status=$?; [ "$before" = "$(stty -g)" ] && echo "restored, status $status"';
    const words = ['-c', script, 'sh', process.execPath, commandFile(), ...args];
    this.pty = spawn('/bin/sh', words, { cols: 101, rows: 37, env: { ...process.env, ...env } });
    this.pty.onData((text) => this.receive(Buffer.from(text)));
    onTestFinished(() => this.close());
  }

  type(keys: string) {
    this.pty.write(keys);
  }

  async close() {
    this.pty.kill();
  }
}
