/** The telnet protocol (RFC 854), with binary data (856), echo (857), no go-ahead (858) and the window's size (1073). */

const [SE, BRK, IP, SB, WILL, WONT, DO, DONT, IAC] = [240, 243, 244, 250, 251, 252, 253, 254, 255];
const [BINARY, ECHO, SUPPRESS_GO_AHEAD, WINDOW_SIZE] = [0, 1, 3, 31];
const [NUL, CONTROL_C, LF, CR] = [0x00, 0x03, 0x0a, 0x0d];

export const TELNET_BREAK = Uint8Array.of(IAC, BRK);

/** The options that one side performs. Only a change of state is answered, so that negotiation ends (RFC 1143). */
class Options {
  private readonly states = new Map<number, 'asked' | 'on' | 'off'>();

  constructor(
    private readonly wanted: readonly number[],
    private readonly yes: number,
    private readonly no: number,
  ) {}

  /** An option counts as on until it is refused, so that the bytes that cross our request are not altered. */
  isRefused(option: number): boolean {
    return this.states.get(option) === 'off';
  }

  ask(): number[] {
    for (const option of this.wanted) this.states.set(option, 'asked');
    return this.wanted.flatMap((option) => [IAC, this.yes, option]);
  }

  answer(option: number, enable: boolean): number[] {
    const before = this.states.get(option);
    if (before === undefined) return enable ? [IAC, this.no, option] : [];
    const after = enable ? 'on' : 'off';
    this.states.set(option, after);
    return before === 'asked' || before === after ? [] : [IAC, enable ? this.yes : this.no, option];
  }
}

export interface Decoded {
  /** For the guest, in order. */
  readonly input: (Uint8Array | 'break')[];
  /** For the peer. */
  readonly reply: Uint8Array;
}

/**
 * One end of a connection. A server offers to echo, since the guest does; a client lets its server echo. A terminal is
 * a client that also tells its size.
 */
export class Telnet {
  private readonly ours: Options;
  private readonly theirs: Options;
  private state: 'data' | 'command' | 'option' | 'subnegotiation' | 'subcommand' = 'data';
  private verb = 0;
  private receivedReturn = false;
  private sentReturn = false;

  constructor(private readonly role: 'server' | 'client' | 'terminal') {
    const both = [SUPPRESS_GO_AHEAD, BINARY];
    this.ours = new Options(
      { server: [ECHO, ...both], client: both, terminal: [...both, WINDOW_SIZE] }[role],
      WILL,
      WONT,
    );
    // BusyBox's server drops a NUL that ends a packet, so a greeting to it must not end with BINARY.
    this.theirs = new Options(role === 'server' ? both : [...both, ECHO], DO, DONT);
  }

  greeting(): Uint8Array {
    return Uint8Array.from([...this.ours.ask(), ...this.theirs.ask()]);
  }

  windowSize({ columns, rows }: { columns: number; rows: number }): Uint8Array {
    if (this.ours.isRefused(WINDOW_SIZE)) return new Uint8Array(0);
    // A byte of 255 would have to be doubled, which BusyBox's server does not expect.
    const size = [columns >> 8, columns & 0xff, rows >> 8, rows & 0xff].map((byte) => Math.min(byte, IAC - 1));
    return Uint8Array.of(IAC, SB, WINDOW_SIZE, ...size, IAC, SE);
  }

  encode(bytes: Uint8Array): Uint8Array {
    const isText = this.ours.isRefused(BINARY);
    const encoded = new Uint8Array(2 * bytes.length + 1);
    let length = 0;
    for (const byte of bytes) {
      if (this.sentReturn && byte !== LF) encoded[length++] = NUL;
      if (byte === IAC) encoded[length++] = IAC;
      encoded[length++] = byte;
      this.sentReturn = isText && byte === CR;
    }
    return encoded.slice(0, length);
  }

  decode(bytes: Uint8Array): Decoded {
    const input: Decoded['input'] = [];
    const reply: number[] = [];
    const data = new Uint8Array(bytes.length);
    let [start, end] = [0, 0];
    for (const byte of bytes) {
      const meaning = this.step(byte, reply);
      if (meaning === 'break') {
        input.push(data.subarray(start, end), 'break');
        start = end;
      } else if (meaning !== undefined) data[end++] = meaning;
    }
    input.push(data.subarray(start, end));
    return { input: input.filter((item) => item.length > 0), reply: Uint8Array.from(reply) };
  }

  private step(byte: number, reply: number[]): number | 'break' | undefined {
    const { state, verb } = this;
    this.state = 'data';
    if (state === 'data' && byte !== IAC) return this.readData(byte);
    if (state === 'command') return this.readCommand(byte);
    if (state === 'data') this.state = 'command';
    if (state === 'subnegotiation') this.state = byte === IAC ? 'subcommand' : 'subnegotiation';
    if (state === 'subcommand' && byte !== SE) this.state = 'subnegotiation';
    if (state === 'option') {
      const options = verb === DO || verb === DONT ? this.ours : this.theirs;
      reply.push(...options.answer(byte, verb === DO || verb === WILL));
    }
    return undefined;
  }

  /** Outside binary mode a bare return comes as CR NUL, and a client's Enter key may come as CR LF. */
  private readData(byte: number): number | undefined {
    const isPadding = this.receivedReturn && (byte === NUL || (byte === LF && this.role === 'server'));
    this.receivedReturn = byte === CR && this.theirs.isRefused(BINARY);
    return isPadding ? undefined : byte;
  }

  private readCommand(command: number): number | 'break' | undefined {
    if (command === IAC) return this.readData(IAC);
    if (command === BRK) return 'break';
    if (command === IP) return CONTROL_C;
    if (command === SB) this.state = 'subnegotiation';
    if (command >= WILL) [this.state, this.verb] = ['option', command];
    return undefined;
  }
}
