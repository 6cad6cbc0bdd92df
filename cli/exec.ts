import { readFileSync } from 'node:fs';
import { Command, type OptionValues } from 'commander';
import { codeOf, messageOf } from '../host/errors';
import { execInLinux } from '../host/exec';
import { ensureBuiltInLinux, terminalBuildOptions } from '../host/guest';
import type { MachineSettings } from '../host/machine-file';
import { ENDING_SIGNALS, EXIT_STATUS, statusAfterSignal } from './exit-status';
import { printNotice } from './output';
import { RUN_FEATURES } from './run/features';
import { chooseSource } from './run/source';

/** As `env` and `timeout` have it, so that it is not taken for the command's own failure. */
const OWN_FAILURE = 125;
const REPLACEMENT_CHARACTER = '\ufffd';

/** These mean what they mean to `trente run`. */
const RUN_OPTIONS = [
  'share',
  'net',
  'allow-host-loopback',
  'cpu',
  'mmu',
  'fpu',
  'memory',
  'engine',
  'timing',
  'speed',
  'timeout',
];

const EPILOGUE = `
Examples:
  trente exec -- uname -m
  trente exec --share . -- ./test-program --verbose     run it in this folder, mounted at /mnt/host
  trente exec -- sh -c 'gzip | sha256sum' < data

Exit status: the command's own, or 128 plus the signal that killed it; 127 if it is not found,
126 if it cannot run, 125 if Trente or the guest fails, 124 for a timeout, 2 for wrong usage.`;

export function addExecCommand(program: Command): void {
  const command = program
    .command('exec')
    .description('run one command in a throw-away built-in Linux')
    .usage('[options] -- <command...>')
    .argument('<command...>', 'a program of the guest and its arguments, which no shell sees')
    .passThroughOptions()
    .addHelpText('after', EPILOGUE)
    .action(async (words: string[], options: OptionValues) => {
      const { settings } = await chooseSource(undefined, options, [{ bringsMachine: () => true }, ...RUN_FEATURES]);
      const status = await execute(settings, words, options.timeout);
      process.stderr.write('', () => process.exit(status));
    });
  const run = new Command();
  for (const feature of RUN_FEATURES) feature.addOptions?.(run);
  for (const option of run.options) if (RUN_OPTIONS.includes(option.name())) command.addOption(option);
}

async function execute(settings: MachineSettings, words: string[], timeoutSeconds?: number): Promise<number> {
  const stop = new AbortController();
  let statusOfStop: number | undefined;
  const stopWith = (status: number): void => {
    statusOfStop ??= status;
    stop.abort();
  };
  try {
    const linux = await ensureBuiltInLinux(terminalBuildOptions());
    for (const signal of ENDING_SIGNALS) process.on(signal, () => stopWith(statusAfterSignal(signal)));
    const onStart = (): void => {
      if (timeoutSeconds !== undefined) setTimeout(stopWith, timeoutSeconds * 1000, EXIT_STATUS.timeout);
    };
    const streams = { input: process.stdin, output: process.stdout, errorOutput: process.stderr };
    return await execInLinux(linux, settings, { words: exactly(words), ...streams, onStart }, stop.signal);
  } catch (error) {
    if (statusOfStop === EXIT_STATUS.timeout) printNotice('timed out');
    if (statusOfStop !== undefined) return statusOfStop;
    if (codeOf(error) === 'EPIPE') return statusAfterSignal('SIGPIPE');
    printNotice(messageOf(error));
    return OWN_FAILURE;
  }
}

/** Node replaces the bytes of an argument that are not UTF-8. Linux still has them. */
function exactly(words: string[]): (string | Uint8Array)[] {
  if (process.platform !== 'linux' || !words.some((word) => word.includes(REPLACEMENT_CHARACTER))) return words;
  const given = readFileSync('/proc/self/cmdline', 'latin1').split('\0').slice(0, -1);
  return given.slice(-words.length).map((word) => Buffer.from(word, 'latin1'));
}
