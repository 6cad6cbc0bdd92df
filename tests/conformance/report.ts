/** The results, as Markdown that also reads well on a terminal. */
import type { Outcome } from './run-suite';

const HEADINGS = ['suite', 'checks', 'against', 'cases', 'agree', 'explained', 'unexplained'];
const FIRST_NUMBER_COLUMN = 3;

function figure(count: number): string {
  return count.toLocaleString('en-US');
}

function cellsOf({ suite, tally, failure }: Outcome): string[] {
  const counts = [tally.cases, tally.agreed, tally.explained].map(figure);
  return [suite.name, suite.subject, suite.oracle, ...counts, failure ? 'did not finish' : figure(tally.unexplained)];
}

function table(outcomes: readonly Outcome[]): string[] {
  const rows = outcomes.map(cellsOf);
  const widths = HEADINGS.map((heading, column) => Math.max(heading.length, ...rows.map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column < FIRST_NUMBER_COLUMN ? '-' : ':').padStart(width, '-'));
  const padded = (cell: string, column: number): string =>
    column < FIRST_NUMBER_COLUMN ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return [HEADINGS, rule, ...rows].map((row) => `| ${row.map(padded).join(' | ')} |`);
}

function reasons(name: string, counts: ReadonlyMap<string, number>): string[] {
  return [...counts].map(([reason, count]) => `- ${name}, ${figure(count)}: ${reason}`);
}

/** What is wrong with an outcome, if anything. */
export function problemsOf({ suite, tally, failure }: Outcome, shown: number): string[] {
  const lines = tally.differences
    .slice(0, shown)
    .map(({ name, expected, actual }) => `- ${suite.name}: ${name}\n  expected ${expected}\n  but got  ${actual}`);
  const hidden = tally.unexplained - lines.length;
  if (hidden > 0) lines.push(`- ${suite.name}: ${figure(hidden)} more`);
  if (failure !== undefined) lines.push(`- ${suite.name}: ${failure}`);
  return lines;
}

/** `shown` is how many unexplained differences are spelt out for each suite. */
export function report(outcomes: readonly Outcome[], shown: number): string {
  const section = (title: string, linesOf: (outcome: Outcome) => string[]): string[] => {
    const lines = outcomes.flatMap(linesOf);
    return lines.length > 0 ? ['', title, '', ...lines] : [];
  };
  return [
    ...table(outcomes),
    ...section('Explained differences:', ({ suite, tally }) => reasons(suite.name, tally.explainedBy)),
    ...section('Left out:', ({ suite, tally }) => reasons(suite.name, tally.leftOutBy)),
    ...section('Unexplained:', (outcome) => problemsOf(outcome, shown)),
  ].join('\n');
}
