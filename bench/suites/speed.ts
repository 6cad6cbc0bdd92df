import { parsedBy } from '../../cli/arguments';
import { ENGINES } from '../../host/machine-file/schema';
import { bootOptions, spawnQemu, spawnTrente } from '../../tests/harness/emulators';
import type { ProcessGuest } from '../../tests/harness/process-guest';
import { initrdWith } from '../../tests/harness/programs';
import { BOOT, checkResult, chosenWorkloads, type ContestOptions, timeBoot, Timings, WORKLOAD_NAMES } from '../contest';
import { checkTarget, printProgress, printTable } from '../report';
import { median, spread } from '../statistics';
import { positive, type Suite } from '../suite';
import { type Job, workloadFiles } from '../workloads';

interface Options extends ContestOptions {
  readonly engines?: readonly string[];
  readonly cpuTime?: boolean;
}

/** The figures of `--stats`, by name and engine, one for each round. */
type Figures = Map<string, Record<string, number[]>>;

const QEMU = 'QEMU';
/** Each engine runs straight before or after QEMU, since a computer's speed drifts. */
const ORDER = ['jit', QEMU, 'interpreter'];
const ROUNDS = 5;
const QUICK_SCALE = 0.05;

export const speedSuite: Suite<Options> = {
  name: 'speed',
  description: 'both engines against QEMU, on the same kernel and programs',

  addOptions(command) {
    command
      .option('--workloads <names>', `some of ${WORKLOAD_NAMES.join(',')}`, parsedBy(someOf(WORKLOAD_NAMES)))
      .option('--engines <names>', `some of ${ENGINES.join(',')}`, parsedBy(someOf(ENGINES)))
      .option('--rounds <count>', `how often each workload runs (default: ${ROUNDS})`, parsedBy(positive))
      .option('--scale <factor>', "multiplies each workload's size", parsedBy(positive))
      .option('--cpu-time', "count each emulator's processor time, which other programs disturb less (Linux only)")
      .option('--runtime <program>', 'another Node, or Electron, to run Trente with');
  },

  async run(options) {
    const { quick, engines = ENGINES, rounds = quick ? 1 : ROUNDS } = options;
    const initrd = await initrdWith(await workloadFiles(), { packed: true });
    const timings = new Timings(QEMU);
    const figures: Figures = new Map();
    for (let round = 1; round <= rounds; round++) {
      printProgress(`round ${round} of ${rounds}`);
      await runRound({ ...options, engines }, initrd, timings, figures);
    }
    printTable(timings.table(engines));
    const rows = [...figures].map(([name, row]) => [name, ...engines.map((engine) => formatFigure(row[engine]))]);
    printTable([['in a round', ...engines], ...rows]);
    if (!engines.includes('jit')) return;
    const figure = (name: string): number[] => figures.get(name)?.jit ?? [NaN];
    checkTarget('geometric mean', timings.summary('jit').mean, { atLeast: 1 });
    checkTarget('worst workload', timings.summary('jit').worst, { atLeast: 0.5 });
    checkTarget('longest stall to compile', median(figure('longest stall to compile, ms')), { under: 20 }, 'ms');
    checkTarget('host memory, 128 MiB guest', Math.max(...figure('peak host memory, MiB')), { under: 400 }, 'MiB');
  },
};

/** Every emulator starts afresh, so that none has code compiled in an earlier round. */
async function runRound(options: Options, initrd: string, timings: Timings, figures: Figures): Promise<void> {
  const { quick, scale = quick ? QUICK_SCALE : 1, workloads = WORKLOAD_NAMES, engines, runtime, cpuTime } = options;
  const boot = await bootOptions(initrd, '--');
  const guests = new Map<string, ProcessGuest>();
  try {
    for (const name of ORDER.filter((name) => name === QEMU || engines?.includes(name))) {
      const args = ['run', ...boot, '--engine', name, '--display', 'none', '--stats'];
      const start = async (): Promise<ProcessGuest> =>
        name === QEMU ? spawnQemu(initrd) : spawnTrente(args, { runtime });
      const { guest, seconds } = await timeBoot(start, (booting) => booting.expectPrompt());
      guests.set(name, guest);
      if (workloads.includes(BOOT)) timings.add(BOOT, name, cpuTime ? guest.processorSeconds() : seconds);
    }
    for (const workload of chosenWorkloads(options)) {
      await race(workload.name, workload.job(scale), guests, timings, options);
    }
    for (const [name, guest] of guests) if (name !== QEMU) await collectFigures(name, guest, figures);
  } finally {
    await Promise.all([...guests.values()].map((guest) => guest.close()));
  }
}

async function race(
  workload: string,
  job: Job,
  guests: Map<string, ProcessGuest>,
  timings: Timings,
  { cpuTime }: Options,
): Promise<void> {
  if (job.prepare) for (const guest of guests.values()) await guest.output(job.prepare);
  const outputs: Record<string, string> = {};
  for (const [name, guest] of guests) {
    const before = cpuTime ? guest.processorSeconds() : 0;
    const { output, seconds } = await guest.run(job.command);
    outputs[name] = output;
    timings.add(workload, name, cpuTime ? guest.processorSeconds() - before : seconds);
  }
  for (const [name, guest] of guests) {
    checkResult(name, workload, job, [outputs[name], job.check ? await guest.output(job.check) : '']);
  }
}

async function collectFigures(engine: string, guest: ProcessGuest, figures: Figures): Promise<void> {
  guest.child.kill('SIGTERM');
  const { stderr } = await guest.exited;
  for (const [, name, value] of stderr.matchAll(/^trente: (.+): ([\d.]+)$/gm)) {
    const row = figures.get(name) ?? {};
    (row[engine] ??= []).push(Number(value));
    figures.set(name, row);
  }
}

function formatFigure(samples: readonly number[] | undefined): string {
  return samples ? spread(samples, samples.every(Number.isInteger) ? 0 : 1) : '-';
}

function someOf(known: readonly string[]): (text: string) => string[] {
  return (text) => {
    const names = [...new Set(text.split(','))];
    if (names.every((name) => known.includes(name))) return names;
    throw new Error(`Choose from ${known.join(', ')}.`);
  };
}
