import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../errors';
import type { TerminalSize } from '../guest/agent-protocol';
import type { RunningMachine } from '../running-machine';
import { SerialHub } from '../serial/hub';
import { openTelnet, type TelnetSession } from './telnet-session';

/** A server that hangs up at once must not take the whole processor. */
const RECONNECT_MILLISECONDS = 250;
/** Long enough for a program to notice one size before the next. */
const REDRAW_MILLISECONDS = 300;

export type TerminalStatus =
  { readonly state: 'off' | 'connecting' | 'connected' } | { readonly state: 'unavailable'; readonly problem: string };

/**
 * A terminal on the guest's telnet server, which opens no port of the host. It connects again whenever the session
 * ends, and finds its session again after a suspension or a load. Like a serial port, it outlives a machine's workers.
 */
export class GuestTerminal {
  /** Its output and scrollback, and the way in. What is typed before it has connected waits. */
  readonly hub = new SerialHub();
  status: TerminalStatus = { state: 'off' };
  private size: TerminalSize = { columns: 80, rows: 24 };
  private session?: TelnetSession;
  private following?: AbortController;

  constructor(private readonly changed: () => void = () => undefined) {}

  /** Serves a machine that has started, until it is closed, or `stop` or this is called again. */
  follow(machine: RunningMachine): void {
    this.stop();
    const following = (this.following = new AbortController());
    const stop = (): void => void (this.following === following && this.stop());
    machine.signal.addEventListener('abort', stop, { signal: following.signal });
    this.serve(machine, following.signal).catch((error: unknown) => {
      if (machine.signal.aborted) stop();
      if (!following.signal.aborted) this.report({ state: 'unavailable', problem: messageOf(error) });
    });
  }

  stop(): void {
    if (!this.following) return;
    this.following.abort();
    this.following = undefined;
    this.leaveSession();
    this.report({ state: 'off' });
  }

  resize(size: TerminalSize): void {
    this.size = size;
    this.session?.resize(size);
  }

  private async serve(machine: RunningMachine, signal: AbortSignal): Promise<void> {
    for (;;) {
      this.report({ state: 'connecting' });
      const session = await openTelnet(machine, (bytes) => this.show(bytes), { signal, lasting: true });
      signal.throwIfAborted();
      this.joinSession(session);
      await session.closed;
      signal.throwIfAborted();
      this.leaveSession();
      this.report({ state: 'connecting' });
      if (this.hub.history().at(-1) !== '\n'.charCodeAt(0)) await this.show(Buffer.from('\r\n'));
      await sleep(RECONNECT_MILLISECONDS, undefined, { signal });
    }
  }

  private joinSession(session: TelnetSession): void {
    this.session = session;
    if (session.isRejoined) void this.askForRedraw(session);
    else session.resize(this.size);
    this.hub.connect((event) => {
      if (event.kind !== 'input') return;
      void session.type(event.bytes).then(() => {
        if (this.session === session) this.hub.handle({ kind: 'inputTaken', count: event.bytes.length });
      });
    });
    this.report({ state: 'connected' });
  }

  private leaveSession(): void {
    this.session = undefined;
    this.hub.disconnect();
  }

  /** No snapshot holds this screen. A change of size has an editor draw it again, and a shell its prompt. */
  private async askForRedraw(session: TelnetSession): Promise<void> {
    session.resize({ ...this.size, columns: this.size.columns + 1 });
    await sleep(REDRAW_MILLISECONDS);
    session.resize(this.size);
  }

  private show(bytes: Uint8Array): Promise<void> {
    this.hub.handle({ kind: 'output', bytes });
    return this.hub.drained();
  }

  private report(status: TerminalStatus): void {
    if (status.state === this.status.state) return;
    this.status = status;
    this.changed();
  }
}
