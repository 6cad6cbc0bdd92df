import { z } from 'zod';
import type { SerialHub, SerialTap } from '../../host/serial/hub';
import type { MainWindow } from '../window/main-window';
import { ConsoleFeed } from './console-feed';
import type { Session } from './session';

export interface TerminalOutput {
  readonly machine: string;
  readonly bytes: Uint8Array;
  /** The bytes take the place of all that the terminal holds. */
  readonly isHistory: boolean;
}

declare module '../requests/bridge' {
  interface WindowEvents {
    consoleOutput: TerminalOutput;
    terminalOutput: TerminalOutput;
  }
}

const LONGEST_INPUT_BYTES = 16 * 1024 * 1024;

const extent = z.int().positive();
export const sizeSchema = z.strictObject({ columns: extent, rows: extent });
export const inputSchema = z
  .instanceof(Uint8Array)
  .refine(({ length }) => length <= LONGEST_INPUT_BYTES, 'At most 16 MiB can be pasted at once.');

/** Joins a terminal in the page to a port of the guest. What is typed at a machine that is off is dropped. */
export class PageTerminal {
  private link?: { readonly feed: ConsoleFeed; readonly tap: SerialTap; stopListening(): void };

  constructor(
    private readonly session: Session,
    private readonly hub: SerialHub,
    private readonly window: MainWindow,
    private readonly event: 'consoleOutput' | 'terminalOutput',
  ) {
    session.on('removed', () => this.close());
  }

  /** Starts the output, with the history first. */
  open(): void {
    const { session, hub, window } = this;
    this.close();
    const feed = new ConsoleFeed((bytes, isHistory) =>
      window.emit(this.event, { machine: session.id, bytes, isHistory }),
    );
    this.link = { feed, tap: hub.attachConsole(feed), stopListening: window.onPageGone(() => this.close()) };
    feed.replace(hub.history());
  }

  shown(): void {
    this.link?.feed.shown();
  }

  /** Resolves once the guest has room for more. */
  async type(bytes: Uint8Array): Promise<void> {
    if (this.session.machine) await this.link?.tap.send(bytes);
  }

  sendBreak(): void {
    if (this.session.machine) this.link?.tap.sendBreak();
  }

  private close(): void {
    this.link?.stopListening();
    this.link?.tap.detach();
    this.link = undefined;
  }
}
