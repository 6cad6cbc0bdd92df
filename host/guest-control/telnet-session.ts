import { BOARD_DESCRIPTIONS } from '../../core/boards';
import type { Hardware } from '../../core/machine-types';
import type { TerminalSize } from '../guest/agent-protocol';
import type { RunningMachine } from '../running-machine';
import { Telnet } from '../serial/bridges/telnet';
import { readFrom, writeTo } from '../serial/streams';
import { type ConnectOptions, connectToGuest } from './connection';

const TELNET_PORT = 23;

export interface TelnetSession {
  readonly isRejoined: boolean;
  readonly closed: Promise<void>;
  /** Resolves when there is room for more. */
  type(bytes: Uint8Array): Promise<void>;
  resize(size: TerminalSize): void;
}

/** On a board with no port for the agent, such as the MVME147, the built-in Linux has its shell on the network. */
export function isReachedByTelnet({ board }: Pick<Hardware, 'board'>): boolean {
  return !BOARD_DESCRIPTIONS[board].agent;
}

/** Connects to the guest's telnet server. No more is read until `show` has finished with some output. */
export async function openTelnet(
  machine: RunningMachine,
  show: (bytes: Uint8Array) => void | Promise<void>,
  options: ConnectOptions,
): Promise<TelnetSession> {
  const { stream, isRejoined } = await connectToGuest(machine, TELNET_PORT, options);
  const telnet = new Telnet('terminal');
  stream.write(telnet.greeting());
  stream.once('end', () => stream.end());
  readFrom(stream, async (bytes) => {
    const { input, reply } = telnet.decode(bytes);
    const replied = reply.length > 0 ? writeTo(stream, reply) : undefined;
    for (const item of input) if (item !== 'break') await show(item);
    await replied;
  });
  return {
    isRejoined,
    closed: new Promise((done) => stream.once('close', () => done())),
    type: (bytes) => writeTo(stream, telnet.encode(bytes)),
    resize: (size) => void writeTo(stream, telnet.windowSize(size)),
  };
}
