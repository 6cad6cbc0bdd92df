import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { scratchFolder } from '../scratch';

/** Two pseudo-terminals that socat joins: an adapter, and the terminal at the end of its cable. */
export class SocatPair {
  private readonly folder = scratchFolder();
  readonly adapter = join(this.folder, 'adapter');
  readonly terminal = join(this.folder, 'terminal');
  private socat?: ChildProcess;

  async plug(): Promise<this> {
    // Small blocks, since socat blocks on a write that one end has no room for, and then serves neither way.
    const ends = [this.adapter, this.terminal].map((link) => `pty,rawer,link=${link}`);
    const socat = (this.socat = spawn('socat', ['-d', '-d', '-b', '256', ...ends]));
    await new Promise<void>((resolve, reject) => {
      let log = '';
      socat.stderr.on('data', (text: Buffer) => (log += text).includes('starting data transfer') && resolve());
      socat.on('error', reject).on('exit', () => reject(new Error(`socat ended: ${log}`)));
    });
    return this;
  }

  async unplug(): Promise<void> {
    const { socat } = this;
    this.socat = undefined;
    if (socat?.kill()) await once(socat, 'exit');
  }
}
