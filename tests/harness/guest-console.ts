/** Long enough for the interpreter on a busy computer. It only turns a hang into a failure that shows the console. */
const PATIENCE_SECONDS = 240;
const QUOTED_CHARACTERS = 3000;
const PROMPT = /[~/\w]# /;
const FATAL = /Kernel panic[^\n]*\n/;

export interface CommandResult {
  readonly status: number;
  /** Both of the command's streams, with plain newlines and none at the end. */
  readonly output: string;
  /** By the host's clock. */
  readonly seconds: number;
}

/** A guest's serial console, whatever emulator is behind it. */
export abstract class GuestConsole {
  /** All output so far, one character a byte. */
  text = '';
  /** How long a wait lasts before it fails. */
  patienceSeconds = PATIENCE_SECONDS;
  private consumed = 0;
  private lastOutputTime = 0;
  private ending?: string;
  private readonly waiters = new Set<() => void>();
  private commands = 0;

  abstract type(keys: string | Uint8Array): void;
  abstract close(): Promise<void>;

  /** Waits for output that follows what the last wait matched. Fails if the machine ends or Linux panics first. */
  expect(wanted: string | RegExp): Promise<RegExpExecArray> {
    const pattern = typeof wanted === 'string' ? new RegExp(wanted.replace(/[^\w\s]/g, '\\$&')) : wanted;
    return new Promise((resolve, reject) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.waiters.delete(check);
      };
      const fail = (why: string): void => {
        finish();
        reject(new Error(`No ${pattern} came: ${why}. The console ends:\n${this.text.slice(-QUOTED_CHARACTERS)}`));
      };
      const check = (): void => {
        const fresh = this.text.slice(this.consumed);
        const match = pattern.exec(fresh);
        if (match) {
          this.consumed += match.index + match[0].length;
          finish();
          resolve(match);
        } else if (this.ending) fail(this.ending);
        else if (FATAL.test(fresh)) fail('Linux panicked');
      };
      const timer = setTimeout(fail, this.patienceSeconds * 1000, `${this.patienceSeconds} s have passed`);
      this.waiters.add(check);
      check();
    });
  }

  async expectPrompt(): Promise<void> {
    await this.expect(PROMPT);
  }

  /** Has the shell, which must be at its prompt, run a command of one line or many. */
  async run(command: string): Promise<CommandResult> {
    const mark = `@${this.commands++}`;
    // The quotes keep the shell's echo of this line from looking like the marks.
    this.type(`echo ${mark}''[; { ${command}\n}; echo ${mark}'']$?\n`);
    const result = await this.expectMarked(mark);
    await this.expectPrompt();
    return result;
  }

  /** The output of a command that must succeed. */
  async output(command: string): Promise<string> {
    const { status, output } = await this.run(command);
    if (status !== 0) throw new Error(`"${command}" ended with status ${status}:\n${output}`);
    return output;
  }

  /** What a script prints between `echo MARK[` and `echo MARK]$?`. */
  async expectMarked(mark: string): Promise<CommandResult> {
    await this.expect(new RegExp(String.raw`${mark}\[\r*\n`));
    const started = this.lastOutputTime;
    const { input, index, 1: status } = await this.expect(new RegExp(String.raw`${mark}\](\d+)\r*\n`));
    const output = input.slice(0, index).replace(/\r+\n/g, '\n').replace(/\n$/, '');
    return { status: Number(status), output, seconds: (this.lastOutputTime - started) / 1000 };
  }

  protected receive(bytes: Uint8Array): void {
    this.lastOutputTime = performance.now();
    this.text += Buffer.from(bytes).toString('latin1');
    for (const check of [...this.waiters]) check();
  }

  /** Undefined: it runs again. */
  protected setEnding(description: string | undefined): void {
    this.ending = description;
    for (const check of [...this.waiters]) check();
  }
}
