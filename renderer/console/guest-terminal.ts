import '@xterm/xterm/css/xterm.css';
import { FitAddon } from '@xterm/addon-fit';
import { SearchAddon } from '@xterm/addon-search';
import { Terminal } from '@xterm/xterm';
import { effectScope, watchEffect } from 'vue';
import type { TerminalOutput } from '../../electron/machines/page-terminal';
import { onEvent } from '../shell/requests';
import { view } from '../shell/view';
import { isDark } from '../theme/theme';
import { terminalTheme } from './colours';
import { GuestText, limitSequences } from './guards';
import { LineFeeds } from './line-feeds';
import type { Line } from './lines';
import { serialConsole, telnetTerminal } from './requests';

export const FONT_FAMILY = "'JetBrains Mono Variable', ui-monospace, monospace";
const SCROLLBACK_LINES = 10_000;
/** xterm.js lets the page breathe only between two writes. */
const BYTES_A_WRITE = 2048;
const READABLE_CONTRAST = 4.5;
const FULL_RESET = '\x1bc';
const CANCEL_SEQUENCE = '\x18';
/** Leaves the alternate screen, stops reports of the mouse, and resets the other modes. */
const LEAVE_MODES = '\x1b[?1047l\x1b[?1000l\x1b[!p';
/** What a terminal says by itself: its place, its kind, its modes, its colours and its focus. */
// eslint-disable-next-line no-control-regex
const ANSWER = /^\x1b(\[[?>]?[\d;]*(\$y|[Rcnt])$|\[[IO]$|[P\]].)/;

const terminals = new Map<string, GuestTerminal>();

/** One of a machine's terminals. It lives on while another view or machine is shown. */
export class GuestTerminal {
  readonly search = new SearchAddon();
  readonly terminal = new Terminal({
    allowProposedApi: true,
    fontFamily: FONT_FAMILY,
    lineHeight: 1.1,
    scrollback: SCROLLBACK_LINES,
    minimumContrastRatio: READABLE_CONTRAST,
    linkHandler: { activate: (_event, url) => void serialConsole.offerLink(url) },
  });

  private readonly fitter = new FitAddon();
  private readonly element = document.createElement('div');
  private readonly scope = effectScope(true);
  private text = new GuestText();
  private lineFeeds = new LineFeeds();
  private historyShown: () => void = () => undefined;
  private readonly firstHistory = new Promise<void>((resolve) => (this.historyShown = resolve));
  /** Old output holds questions to the terminal, which must not be answered twice. */
  private replaying = false;
  private readonly requests: typeof telnetTerminal;

  private constructor(
    private readonly machine: string,
    line: Line,
  ) {
    const { terminal } = this;
    this.requests = line === 'console' ? serialConsole : telnetTerminal;
    this.element.style.height = '100%';
    terminal.loadAddon(this.fitter);
    terminal.loadAddon(this.search);
    limitSequences(terminal);
    terminal.attachCustomKeyEventHandler((event) => {
      // Left unhandled, Alt by itself would take the keyboard to the menu bar.
      if (event.key === 'Alt') event.preventDefault();
      return true;
    });
    terminal.onData((text) => (this.replaying && ANSWER.test(text)) || this.send(new TextEncoder().encode(text)));
    terminal.onBinary((text) => this.send(Uint8Array.from(text, (character) => character.charCodeAt(0))));
    this.scope.run(() => {
      onEvent(`${line}Output`, (output) => output.machine === machine && this.show(output));
      watchEffect(() => (terminal.options.theme = terminalTheme(isDark.value)));
      watchEffect(() => (terminal.options.fontSize = view.fontSize));
      watchEffect(() => (terminal.options.screenReaderMode = view.screenReader));
    });
  }

  static of(machine: string, line: Line = 'console'): GuestTerminal {
    const terminal = terminals.get(`${line} ${machine}`) ?? new GuestTerminal(machine, line);
    terminals.set(`${line} ${machine}`, terminal);
    return terminal;
  }

  static keepOnly(machines: readonly string[]): void {
    for (const [key, { machine, scope, terminal }] of terminals) {
      if (machines.includes(machine)) continue;
      scope.stop();
      terminal.dispose();
      terminals.delete(key);
    }
  }

  showIn(parent: HTMLElement): void {
    const isNew = !this.terminal.element;
    parent.append(this.element);
    if (isNew) this.terminal.open(this.element);
    this.fit();
    // Only now, so that the history is laid out at the right width.
    if (isNew) void this.requests.open(this.machine);
  }

  fit(): void {
    if (this.element.clientHeight === 0) return;
    this.fitter.fit();
    void this.requests.resize(this.machine, { columns: this.terminal.cols, rows: this.terminal.rows });
  }

  /** For a guest that begins again, and knows nothing of the modes that a program had set. */
  leaveModes(): void {
    this.terminal.write(this.lineFeeds.straighten(CANCEL_SEQUENCE + LEAVE_MODES));
  }

  /** The scrollback and the screen as plain text, with wrapped lines joined. */
  async log(): Promise<string> {
    await this.firstHistory;
    const { normal } = this.terminal.buffer;
    let log = '';
    for (let row = 0; row < normal.length; row++) {
      const isContinued = normal.getLine(row + 1)?.isWrapped === true;
      log += (normal.getLine(row)?.translateToString(true) ?? '') + (isContinued ? '' : '\n');
    }
    return `${log.trimEnd()}\n`;
  }

  private show({ bytes, isHistory }: TerminalOutput): void {
    if (isHistory) {
      [this.text, this.lineFeeds] = [new GuestText(), new LineFeeds()];
      this.terminal.write(CANCEL_SEQUENCE + FULL_RESET, () => (this.replaying = bytes.length > 0));
    }
    for (let start = 0; start < bytes.length; start += BYTES_A_WRITE) {
      this.terminal.write(this.lineFeeds.straighten(this.text.decode(bytes.subarray(start, start + BYTES_A_WRITE))));
    }
    this.terminal.write(new Uint8Array(), () => {
      this.replaying = false;
      this.historyShown();
      void this.requests.shown(this.machine);
    });
  }

  private send(bytes: Uint8Array<ArrayBuffer>): void {
    void this.requests.type(this.machine, bytes);
  }
}
