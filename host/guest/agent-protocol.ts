import { randomBytes } from 'node:crypto';

/**
 * The messages between the host and guest/programs/agent.c. Each is a type and a length, both 32-bit
 * big-endian, then the payload. Users' disks keep the agent they were made with, so a type never changes its meaning.
 */
export const AGENT_MESSAGE = {
  terminalSize: 1,
  powerOff: 2,
  run: 3,
  input: 4,
  inputEnd: 5,
  output: 6,
  errorOutput: 7,
  exit: 8,
  refresh: 9,
} as const;

export const MAX_AGENT_PAYLOAD = 1 << 20;
const HEADER_SIZE = 8;
const LENGTH_OFFSET = 4;
const SEED_SIZE = 32;
const MAX_TERMINAL_EXTENT = 0xffff;

export interface AgentMessage {
  type: number;
  payload: Uint8Array;
}

export interface TerminalSize {
  columns: number;
  rows: number;
}

export function agentMessage(type: number, payload: Uint8Array = new Uint8Array()): Uint8Array {
  const message = Buffer.alloc(HEADER_SIZE + payload.length);
  message.writeUInt32BE(type);
  message.writeUInt32BE(payload.length, LENGTH_OFFSET);
  message.set(payload, HEADER_SIZE);
  return message;
}

/** Tells the guest the size of the terminal on its first serial port. */
export function terminalSizeMessage({ columns, rows }: TerminalSize): Uint8Array {
  const size = Buffer.alloc(4);
  size.writeUInt16BE(Math.min(columns, MAX_TERMINAL_EXTENT), 0);
  size.writeUInt16BE(Math.min(rows, MAX_TERMINAL_EXTENT), 2);
  return agentMessage(AGENT_MESSAGE.terminalSize, size);
}

/** Asks the guest to shut down, as its `poweroff` command does. */
export function powerOffMessage(): Uint8Array {
  return agentMessage(AGENT_MESSAGE.powerOff);
}

/** Sets the guest's clock to ours, and seeds its random numbers afresh. */
export function refreshMessage(): Uint8Array {
  const now = Date.now();
  const date = Buffer.alloc(8);
  date.writeUInt32BE(Math.floor(now / 1000), 0);
  date.writeUInt32BE((now % 1000) * 1e6, 4);
  return agentMessage(AGENT_MESSAGE.refresh, Buffer.concat([date, randomBytes(SEED_SIZE)]));
}

/** Starts a program in a folder of the guest. No shell sees the words. */
export function runMessage(folder: string, words: readonly (string | Uint8Array)[]): Uint8Array {
  const payload = Buffer.concat([folder, ...words].flatMap((word) => [Buffer.from(word), Buffer.of(0)]));
  if (payload.length > MAX_AGENT_PAYLOAD) throw new Error('The command is too long: the limit is 1 MiB.');
  return agentMessage(AGENT_MESSAGE.run, payload);
}

/** Cuts the bytes that come from the guest into messages. */
export class AgentDecoder {
  private pending: Buffer = Buffer.alloc(0);

  push(bytes: Uint8Array): AgentMessage[] {
    this.pending = Buffer.concat([this.pending, bytes]);
    const messages: AgentMessage[] = [];
    while (this.pending.length >= HEADER_SIZE) {
      const length = this.pending.readUInt32BE(LENGTH_OFFSET);
      if (length > MAX_AGENT_PAYLOAD) throw new Error(`The guest's agent sent a malformed message of ${length} bytes.`);
      const end = HEADER_SIZE + length;
      if (this.pending.length < end) break;
      messages.push({ type: this.pending.readUInt32BE(), payload: this.pending.subarray(HEADER_SIZE, end) });
      this.pending = this.pending.subarray(end);
    }
    return messages;
  }
}
