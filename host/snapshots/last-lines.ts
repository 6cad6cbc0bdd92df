import { stripVTControlCharacters } from 'node:util';

const LONGEST_LINE = 200;
/** How a full-screen program begins a row. */
// eslint-disable-next-line no-control-regex
const TO_FIRST_COLUMN = /\x1b\[\d+;1H/g;

/** The end of a console's output as plain text, with nothing in it that a terminal would obey. */
export function lastLines(output: Uint8Array, count: number): string {
  const text = new TextDecoder().decode(output.subarray(-count * LONGEST_LINE));
  const lines = stripVTControlCharacters(text.replace(TO_FIRST_COLUMN, '\n')).split(/\r*\n/).slice(-count);
  return lines.map((line) => line.slice(line.lastIndexOf('\r') + 1).replace(/(?!\t)\p{Cc}/gu, '')).join('\n');
}
