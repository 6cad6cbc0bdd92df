import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import type { GuestFile } from '../host/guest';
import { KIB, MIB } from '../host/sizes';
import { compile } from '../tests/harness/programs';
import { sampleText } from './sample-text';

/** Shell commands for the built-in Linux. Only `command` is timed; what it and `check` print must be `expected`. */
export interface Job {
  readonly prepare?: string;
  readonly command: string;
  readonly check?: string;
  readonly expected: string;
}

export interface Workload {
  readonly name: string;
  /** At scale 1, it takes QEMU about a second. */
  job(scale: number): Job;
}

const TEXT = sampleText(MIB);
const C_PROGRAMS = ['faults', 'pipe', 'float'];
const PAGES_A_MIB = 256;

function workload(name: string, amount: number, job: (amount: number) => Job): Workload {
  return { name, job: (scale) => job(Math.ceil(amount * scale)) };
}

/** Puts so many bytes of text in /tmp/in. */
function input(bytes: number): Pick<Job, 'prepare' | 'expected'> {
  const copies = Math.ceil(bytes / TEXT.length);
  return {
    prepare: `cat${' /bench/text'.repeat(copies)} >/tmp/in && truncate -s ${bytes} /tmp/in`,
    expected: `${createHash('sha256').update(Buffer.alloc(bytes, TEXT)).digest('hex')}  -`,
  };
}

function roundTrip(compressor: string): (bytes: number) => Job {
  return (bytes) => ({
    ...input(bytes),
    command: `${compressor} </tmp/in >/tmp/packed && ${compressor} -d </tmp/packed >/tmp/out`,
    check: 'sha256sum </tmp/out',
  });
}

/** No expected result comes from an emulator: each is computed on the host, or known from mathematics. */
export const WORKLOADS: readonly Workload[] = [
  workload('gzip', 3 * MIB, roundTrip('gzip')),
  workload('bzip2', 1400 * KIB, roundTrip('bzip2')),
  workload('sha256', 10 * MIB, (bytes) => ({
    ...input(bytes),
    command: 'for i in 1 2 3 4; do sha256sum </tmp/in; done | uniq',
  })),
  workload('lua', 48, (turns) => ({
    command: `lua /bench/mixed.lua ${turns}`,
    expected: [4, 303, 511, 610, 400, 300].map((answer) => answer * turns).join(' '),
  })),
  workload('fork', 550, (count) => ({
    command: `i=0; while [ $i -lt ${count} ] && /bin/true; do i=$((i + 1)); done; echo $i`,
    expected: `${count}`,
  })),
  workload('faults', 576, (mebibytes) => ({
    command: `/bench/faults ${mebibytes}`,
    expected: `${mebibytes * PAGES_A_MIB} pages`,
  })),
  workload('pipe', 22_000, (trips) => ({ command: `/bench/pipe ${trips}`, expected: `${2 * trips}` })),
  workload('float', 430, (turns) => ({
    command: `/bench/float ${turns}`,
    expected: `pi ${Math.PI.toFixed(7)}, energy -0.500, sum 300.000000`,
  })),
];

/** What the workloads need in the initrd. */
export async function workloadFiles(): Promise<GuestFile[]> {
  const source = (name: string): URL => new URL(`programs/${name}`, import.meta.url);
  const programs = C_PROGRAMS.map(async (name) => ({
    path: `/bench/${name}`,
    content: await compile(source(`${name}.c`)),
  }));
  return [
    { path: '/bench/text', content: TEXT },
    { path: '/bench/mixed.lua', content: await readFile(source('mixed.lua')) },
    ...(await Promise.all(programs)),
  ];
}
