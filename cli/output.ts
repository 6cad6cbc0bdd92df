/** Shows control characters as escapes, so that a name can neither break a line nor command the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** One line on standard error. */
export function printNotice(notice: string): void {
  process.stderr.write(`trente: ${printable(notice.trim().replace(/\s*\n\s*/g, ' '))}\n`);
}

/** A command that the user can paste into a shell. */
export function commandLine(...words: string[]): string {
  const quote = (word: string): string =>
    process.platform === 'win32' ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", String.raw`'\''`)}'`;
  return ['trente', ...words].map((word) => (/^[\w./:@+-]+$/.test(word) ? word : quote(word))).join(' ');
}

/** Columns that line up. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const widthOf = (column: number): number => Math.max(...cells.map((row) => row[column]?.length ?? 0));
  const lines = cells.map((row) => row.map((cell, column) => cell.padEnd(widthOf(column))).join('  '));
  return lines.map((line) => `${line.trimEnd()}\n`).join('');
}
