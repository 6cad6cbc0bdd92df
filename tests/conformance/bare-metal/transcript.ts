import type { Tally } from '../tally';

const SEPARATOR = ': ';

/** The lines of a program that ran to its end, without what came before and after them. */
export function linesOf(output: string, machine: string): string[] {
  const lines = output.split('\n');
  const [begin, end] = [lines.indexOf('BEGIN'), lines.lastIndexOf('END')];
  if (begin >= 0 && end > begin) return lines.slice(begin + 1, end);
  const last = lines.filter((line) => line.trim() !== '').slice(-2);
  throw new Error(`The program did not reach its end on ${machine}. Its last lines: ${last.join(' / ') || 'none'}`);
}

function split(line = '(no such line)'): [name: string, result: string] {
  const at = line.indexOf(SEPARATOR);
  return at < 0 ? ['', line] : [line.slice(0, at), line.slice(at + SEPARATOR.length)];
}

/** Counts a case for each line. Once the two name different cases, nothing that follows can be compared. */
export function compareLines(tally: Tally, expected: readonly string[], actual: readonly string[], prefix = ''): void {
  for (let index = 0; index < Math.max(expected.length, actual.length); index++) {
    const [name, expectedResult] = split(expected[index]);
    const [actualName, actualResult] = split(actual[index]);
    if (name !== actualName) {
      throw new Error(`The runs part at line ${index + 1}: "${expected[index] ?? ''}", but "${actual[index] ?? ''}".`);
    }
    tally.compare(prefix + name, expectedResult, actualResult);
  }
}
