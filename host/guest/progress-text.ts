import { createInterface } from 'node:readline/promises';
import type { BuildProgress } from '../../guest/tools/progress';
import type { BuildOptions } from './ensure';

const SECONDS_A_MINUTE = 60;
const LOGGED_STEPS = 10;
const ERASE_LINE = '\r\x1b[K';

export function describeProgress({ step, fraction, secondsLeft }: BuildProgress): string {
  if (secondsLeft === undefined) return step;
  const minutes = Math.round(secondsLeft / SECONDS_A_MINUTE);
  const left = minutes > 1 ? `about ${minutes} minutes` : minutes === 1 ? 'about a minute' : 'a few seconds';
  return `${step} (${Math.floor(fraction * 100)}%, ${left} left)`;
}

/** Rewrites one line on a terminal; in a log, prints a line for each step and each tenth. */
function progressPrinter(): (progress: BuildProgress) => void {
  let printed: string | undefined;
  return (progress) => {
    if (printed === undefined) process.stderr.write('Building the built-in Linux. This happens once.\n');
    const milestone = `${progress.step} ${Math.floor(progress.fraction * LOGGED_STEPS)}`;
    const text = describeProgress(progress);
    // Steps without an estimate keep their line, since sudo or the guest may print next.
    if (process.stderr.isTTY)
      process.stderr.write(ERASE_LINE + text + (progress.secondsLeft === undefined ? '\n' : ''));
    else if (milestone !== printed) process.stderr.write(`${text}\n`);
    printed = milestone;
  };
}

async function askOnTerminal(command: string): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  // Left in its own line mode, the terminal still turns Ctrl-C into a signal.
  const terminal = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  const ended = new Promise<string>((resolve) => terminal.once('close', () => resolve('no')));
  const answer = await Promise.race([terminal.question(`Trente needs to run:\n  ${command}\nGo ahead? [Y/n] `), ended]);
  terminal.close();
  return /^(y|yes)?$/i.test(answer.trim());
}

/** Progress on standard error, and the question about sudo if there is a terminal to ask it on. */
export function terminalBuildOptions(): Required<Pick<BuildOptions, 'onProgress' | 'askToInstall'>> {
  return { onProgress: progressPrinter(), askToInstall: askOnTerminal };
}
