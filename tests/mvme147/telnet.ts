import { type Socket, connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { GuestConsole } from '../harness/guest-console';

export const LOOPBACK = '127.0.0.1';
const MOST_TRIES = 240;

/** The guest's telnet server works with a client that answers none of its offers. */
class TelnetShell extends GuestConsole {
  private readonly socket: Socket;

  constructor(port: number) {
    super();
    this.socket = connect(port, LOOPBACK)
      .on('data', (bytes: Buffer) => this.receive(bytes))
      .on('error', () => {})
      .on('close', () => this.setEnding('the connection closed'));
  }

  type(keys: string | Uint8Array) {
    this.socket.write(keys);
  }

  async close() {
    this.socket.destroy();
  }
}

/** Tries until the guest has its address and answers with a prompt. */
export async function openShell(port: number): Promise<GuestConsole> {
  for (let tries = 1; ; tries++) {
    const shell = new TelnetShell(port);
    onTestFinished(() => shell.close());
    try {
      await shell.expectPrompt();
      return shell;
    } catch (error) {
      if (tries === MOST_TRIES || shell.text !== '') throw error;
      await sleep(250);
    }
  }
}
