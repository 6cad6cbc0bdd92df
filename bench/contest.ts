/** What the suites that race emulators on the workloads share. */
import type { GuestConsole } from '../tests/harness/guest-console';
import { geometricMean, median, spread } from './statistics';
import type { SuiteOptions } from './suite';
import { type Job, type Workload, WORKLOADS } from './workloads';

export const BOOT = 'boot';
export const WORKLOAD_NAMES = [BOOT, ...WORKLOADS.map(({ name }) => name)];

export interface ContestOptions extends SuiteOptions {
  readonly workloads?: readonly string[];
  readonly rounds?: number;
  readonly scale?: number;
  readonly runtime?: string;
}

export function chosenWorkloads({ workloads = WORKLOAD_NAMES }: ContestOptions): Workload[] {
  return WORKLOADS.filter(({ name }) => workloads.includes(name));
}

export function checkResult(emulator: string, workload: string, { expected }: Job, outputs: readonly string[]): void {
  const result = outputs.filter(Boolean).join('\n');
  if (result !== expected) throw new Error(`${workload} on ${emulator} gave "${result}", not "${expected}"`);
}

/** From the start of the emulator's process until the guest is `ready`. */
export async function timeBoot<Guest extends GuestConsole>(
  start: () => Promise<Guest>,
  ready: (guest: Guest) => Promise<unknown>,
): Promise<{ guest: Guest; seconds: number }> {
  const guest = await start();
  const started = performance.now();
  await ready(guest).catch(async (error: unknown) => {
    await guest.close();
    throw error;
  });
  return { guest, seconds: (performance.now() - started) / 1000 };
}

/** Seconds by workload and emulator, one for each round. A ratio is only ever taken within a round. */
export class Timings {
  private readonly seconds = new Map<string, Record<string, number[]>>();

  constructor(private readonly rival: string) {}

  add(workload: string, emulator: string, seconds: number): void {
    const row = this.seconds.get(workload) ?? {};
    (row[emulator] ??= []).push(seconds);
    this.seconds.set(workload, row);
  }

  /** Of the workloads' median ratios. */
  summary(engine: string): { mean: number; worst: number } {
    const medians = [...this.seconds.values()].map((row) => median(this.ratios(row, engine)));
    return { mean: geometricMean(medians), worst: Math.min(...medians) };
  }

  table(engines: readonly string[]): string[][] {
    const { rival } = this;
    return [
      ['workload', `${rival}, s`, ...engines.flatMap((engine) => [`${engine}, s`, `${rival} ÷ ${engine}`])],
      ...[...this.seconds].map(([workload, row]) => [
        workload,
        median(row[rival]).toFixed(2),
        ...engines.flatMap((engine) => [median(row[engine]).toFixed(2), spread(this.ratios(row, engine))]),
      ]),
      ['geometric mean', '', ...engines.flatMap((engine) => ['', this.summary(engine).mean.toFixed(2)])],
    ];
  }

  private ratios(row: Record<string, number[]>, engine: string): number[] {
    return row[engine].map((seconds, round) => row[this.rival][round] / seconds);
  }
}
