/* eslint-disable no-control-regex -- it reads a terminal's control sequences */

/** A line's end, Linux's time stamp, a change of private modes, a reset, or a move of the cursor. */
const TOKENS = /\r?\n|\[ *\d+\.\d{6}\] |\x1b\[\?([\d;]*)([hl])|\x1b(?:c|\[!p)|\x1b(?:\[[\d;]*[A-GHdfr`]|[8M])/g;
const LONGEST_TOKEN = 32;
/** The cursor keys' application mode and the alternate screens, one of which a full-screen program sets. */
const FULL_SCREEN_MODES = ['1', '47', '1047', '1049'];

/**
 * A kernel's log ends its lines with a bare line feed, which to a full-screen program means "down, in this column".
 * This gives a carriage return to the first kind alone.
 */
export class LineFeeds {
  private readonly modes = new Set<string>();
  /** A program has placed the cursor since the last whole line. */
  private isPlaced = false;
  private isLogLine = false;
  /** The end of the last text, which may be the start of a token. */
  private rest = '';

  straighten(text: string): string {
    const all = this.rest + text;
    let [straight, copied, read] = ['', this.rest.length, 0];
    for (const { 0: token, 1: modes, 2: change, index } of all.matchAll(TOKENS)) {
      read = index + token.length;
      if (token === '\n' && (this.isLogLine || (!this.isPlaced && this.modes.size === 0))) {
        straight += `${all.slice(copied, index)}\r`;
        copied = index;
        this.take('\r\n');
      } else if (change) this.changeModes(modes.split(';'), change === 'h');
      else this.take(token);
    }
    this.rest = all.slice(Math.max(read, all.length - LONGEST_TOKEN));
    return straight + all.slice(copied);
  }

  private take(token: string): void {
    if (token === '\r\n') this.isPlaced = this.isLogLine = false;
    else if (token.startsWith('[')) this.isLogLine = true;
    else if (token === '\x1bc' || token === '\x1b[!p') this.changeModes(FULL_SCREEN_MODES, false);
    else if (token !== '\n') [this.isPlaced, this.isLogLine] = [true, false];
  }

  private changeModes(modes: readonly string[], isSet: boolean): void {
    for (const mode of modes.filter((each) => FULL_SCREEN_MODES.includes(each))) {
      if (isSet) this.modes.add(mode);
      else this.modes.delete(mode);
      this.isPlaced = this.isLogLine = false;
    }
  }
}
