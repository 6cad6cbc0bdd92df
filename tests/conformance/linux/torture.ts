/** GCC's torture programs, in the built-in Linux. Each checks itself, and aborts if the machine gets it wrong. */
import { spawnSync } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { constants } from 'node:os';
import { dirname } from 'node:path';
import { CROSS_LIBRARIES } from '../../../guest/tools/cross-compiler';
import { Random } from '../random';
import type { Run, Suite } from '../suite';
import { runOnTrente } from './guest-script';
import { buildPrograms, listPrograms, TORTURE_PACKAGES, tortureSources } from './torture-programs';

const QUICK_PROGRAMS = 24;
const PROGRAMS_IN_A_BOOT = 1000;
const AS_ON_QEMU = ', as on QEMU';

const SCRIPT = `cd /tmp
for program in /torture/*; do
  $program > /dev/null 2>&1
  echo "result \${program##*/} $?"
done`;

/** As a shell gives it. */
function statusOnQemu(path: string, cwd: string): number {
  const command = ['-c', 'ulimit -c 0; exec qemu-m68k -cpu m68030 -L "$0" "$1"', dirname(CROSS_LIBRARIES), path];
  const { status, signal } = spawnSync('sh', command, { cwd, stdio: 'ignore', timeout: 60_000 });
  return signal ? 128 + constants.signals[signal] : (status ?? 0);
}

async function run({ tally, scratch, engine, seed, quick }: Run): Promise<void> {
  const sources = await tortureSources();
  const all = await listPrograms(sources);
  const random = new Random(seed);
  const chosen = quick ? [...new Set(Array.from({ length: QUICK_PROGRAMS }, () => random.pick(all)))] : all;
  const programs = (await buildPrograms(chosen, sources)).flatMap(({ file, level, path, reason = '' }) => {
    if (path === undefined) tally.leaveOut(reason);
    return path === undefined ? [] : [{ name: `${file} ${level}`, path }];
  });

  while (programs.length > 0) {
    const batch = programs.splice(0, PROGRAMS_IN_A_BOOT);
    const files = await Promise.all(
      batch.map(async ({ path }, index) => ({ path: `/torture/${index}`, content: await readFile(path) })),
    );
    const output = await runOnTrente(SCRIPT, files, { engine });
    const statuses = new Map(
      [...output.matchAll(/^result (\d+) (\d+)$/gm)].map((match) => [Number(match[1]), Number(match[2])]),
    );
    batch.forEach(({ name, path }, index) => {
      const status = statuses.get(index);
      const shared = status !== 0 && status === statusOnQemu(path, scratch);
      tally.compare(name, 'status 0', `status ${status}${shared ? AS_ON_QEMU : ''}`);
    });
  }
}

export const tortureSuite: Suite = {
  name: 'linux-c-torture',
  subject: 'c-torture/execute with ieee, at -O0, -O2 and -Os',
  oracle: 'GCC',
  packages: [...TORTURE_PACKAGES, 'qemu-user'],
  explanations: [
    {
      reason: 'The program expects FABS to clear the sign of a NaN. QEMU does; the 68881 passes a NaN on as it is.',
      covers: ({ name, actual }) => name.startsWith('ieee/copysign1.c ') && actual === 'status 134',
    },
    {
      reason: 'The program fails in the same way on QEMU.',
      covers: ({ actual }) => actual.endsWith(AS_ON_QEMU),
    },
  ],
  run,
};
