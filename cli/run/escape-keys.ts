const CTRL_A = 0x01;

export const ESCAPE_HELP = 'Ctrl-A then: x quits, b sends a BREAK, Ctrl-A sends Ctrl-A, h shows this';

export interface KeyActions {
  send(bytes: Uint8Array): void;
  sendBreak(): void;
  help(): void;
  quit(): void;
}

const COMMANDS: Partial<Record<string, Exclude<keyof KeyActions, 'send'>>> = {
  x: 'quit',
  b: 'sendBreak',
  h: 'help',
  '?': 'help',
};

/** Picks Ctrl-A and the key after it out of what is typed. With a key that is no command, both reach the guest. */
export class EscapeKeys {
  private escaped = false;

  constructor(private readonly actions: KeyActions) {}

  take(typed: Uint8Array): void {
    const plain: number[] = [];
    const flush = (): void => {
      if (plain.length > 0) this.actions.send(Uint8Array.from(plain.splice(0)));
    };
    for (const byte of typed) {
      const { escaped } = this;
      const command = escaped ? COMMANDS[String.fromCharCode(byte).toLowerCase()] : undefined;
      this.escaped = !escaped && byte === CTRL_A;
      if (command) {
        flush();
        this.actions[command]();
      } else if (escaped && byte !== CTRL_A) plain.push(CTRL_A, byte);
      else if (!this.escaped) plain.push(byte);
    }
    flush();
  }
}
