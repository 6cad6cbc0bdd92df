import { closeSync, constants, openSync } from 'node:fs';
import type { Socket } from 'node:net';
import { ReadStream } from 'node:tty';
import { GuestConsole } from '../guest-console';

const [WILL, DO, IAC] = [251, 253, 255];

/** Opens a terminal as a client does, and sets no modes. */
export function openTerminal(path: string): Socket {
  const descriptor = openSync(path, constants.O_RDWR | constants.O_NOCTTY);
  const stream = new ReadStream(descriptor);
  // The stream has opened the terminal anew.
  closeSync(descriptor);
  return stream;
}

/** The host's end of a bridge. It reads only while it is asked to, so that it can stall. */
export class FarEnd {
  private unread: Buffer[] = [];
  private command: number | undefined;

  /** With `isTelnet` it is a peer that agrees to whatever it is asked. It shares no code with Trente's telnet. */
  constructor(
    readonly stream: Socket,
    private readonly isTelnet: boolean = false,
  ) {
    stream.on('error', () => undefined);
  }

  write(bytes: Uint8Array | string): void {
    const text = Buffer.from(bytes).toString('latin1');
    this.stream.write(this.isTelnet ? text.replaceAll('\xff', '\xff\xff') : text, 'latin1');
  }

  /** Rejects if the stream closes first. */
  read(count: number): Promise<Buffer> {
    const { stream } = this;
    let length = this.unread.reduce((sum, chunk) => sum + chunk.length, 0);
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(new Error(`The far end was closed after ${length} of ${count} bytes.`));
      const take = (chunk: Buffer): void => {
        const data = this.isTelnet ? this.withoutCommands(chunk) : chunk;
        this.unread.push(data);
        if ((length += data.length) < count) return;
        stream.off('data', take).off('close', fail).pause();
        const all = Buffer.concat(this.unread);
        this.unread = [all.subarray(count)];
        resolve(all.subarray(0, count));
      };
      stream.on('data', take).on('close', fail).resume();
      take(Buffer.alloc(0));
    });
  }

  /** Reads up to and including this text. */
  async readUntil(text: string): Promise<string> {
    let seen = '';
    while (!seen.endsWith(text)) seen += (await this.read(1)).toString('latin1');
    return seen;
  }

  private withoutCommands(chunk: Buffer): Buffer {
    const data = Buffer.alloc(chunk.length);
    let length = 0;
    for (const byte of chunk) {
      const { command } = this;
      this.command = undefined;
      if (command === undefined ? byte !== IAC : command === IAC && byte === IAC) data[length++] = byte;
      else if (command === undefined || command === IAC) this.command = byte;
      else this.stream.write(Uint8Array.of(IAC, command === DO ? WILL : DO, byte));
    }
    return data.subarray(0, length);
  }
}

/** A guest's shell, as it is seen from a terminal of the host. */
export class TerminalConsole extends GuestConsole {
  private readonly stream: Socket;

  constructor(path: string) {
    super();
    this.stream = openTerminal(path)
      .on('data', (bytes: Buffer) => this.receive(bytes))
      .on('error', () => undefined)
      .on('close', () => this.setEnding('the terminal has closed'));
  }

  type(keys: string | Uint8Array): void {
    this.stream.write(keys);
  }

  async close(): Promise<void> {
    this.stream.destroy();
  }
}
