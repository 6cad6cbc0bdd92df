import { printable } from './output';

const ERASE_LINE = '\r\x1b[K';
const USUAL_COLUMNS = 80;

export interface ProgressLine {
  /** Takes the share that is done, from 0 to 1. */
  show(fraction: number): void;
  /** Call it before anything else is printed. */
  clear(): void;
}

/** One line on standard error that is rewritten as work goes on. It shows only on a terminal. */
export function progressLine(doing: string): ProgressLine {
  let shown = '';
  const draw = (text: string): void => {
    if (process.stderr.isTTY && text !== shown) process.stderr.write(ERASE_LINE + text);
    shown = text;
  };
  return {
    show(fraction) {
      const percent = ` (${Math.floor(fraction * 100)}%)`;
      // A line that wraps cannot be erased.
      draw(printable(doing).slice(0, (process.stderr.columns || USUAL_COLUMNS) - percent.length - 1) + percent);
    },
    clear: () => draw(''),
  };
}
