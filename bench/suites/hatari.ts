import { bootOptions, spawnHatari, spawnTrente } from '../../tests/harness/emulators';
import type { ProcessGuest } from '../../tests/harness/process-guest';
import { initrdWith, startUpScript } from '../../tests/harness/programs';
import { BOOT, checkResult, chosenWorkloads, type ContestOptions, timeBoot, Timings, WORKLOAD_NAMES } from '../contest';
import { checkTarget, printProgress, printTable } from '../report';
import type { Suite } from '../suite';
import { type Job, workloadFiles } from '../workloads';

const HATARI = 'Hatari';
const ENGINE = 'interpreter';
const ROUNDS = 3;
const SCALE = { usual: 0.1, quick: 0.02 };
const READY = 'Linux is up';

type Jobs = readonly (readonly [workload: string, job: Job])[];

export const hatariSuite: Suite<ContestOptions> = {
  name: 'hatari',
  description: "the interpreter against Hatari's 68030, on the same kernel and programs",

  async run(options) {
    const { quick, rounds = quick ? 1 : ROUNDS, scale = quick ? SCALE.quick : SCALE.usual, runtime } = options;
    const jobs: Jobs = chosenWorkloads(options).map(({ name, job }) => [name, job(scale)]);
    const initrd = await initrdWith([...(await workloadFiles()), startUpScript(scriptOf(jobs))]);
    const args = ['run', ...(await bootOptions(initrd, '--')), '--engine', ENGINE, '--display', 'none'];
    const emulators: Record<string, () => Promise<ProcessGuest>> = {
      [HATARI]: () => spawnHatari(initrd),
      [ENGINE]: async () => spawnTrente([...args, '--memory', '78M'], { runtime }),
    };
    const timings = new Timings(HATARI);
    for (let round = 1; round <= rounds; round++) {
      printProgress(`round ${round} of ${rounds}`);
      for (const [name, start] of Object.entries(emulators)) {
        const { guest, seconds } = await timeBoot(start, (booting) => booting.expect(READY));
        if ((options.workloads ?? WORKLOAD_NAMES).includes(BOOT)) timings.add(BOOT, name, seconds);
        await followJobs(name, guest, jobs, timings).finally(() => guest.close());
      }
    }
    printTable(timings.table([ENGINE]));
    checkTarget('geometric mean', timings.summary(ENGINE).mean, { atLeast: 1 });
  },
};

/** Hatari's console takes no input, so the guest runs everything by itself, and the host times the marks. */
function scriptOf(jobs: Jobs): string {
  const marked = (mark: string, command: string): string => `echo ${mark}[; ${command}; echo ${mark}]$?`;
  const steps = jobs.flatMap(([name, { prepare = ':', command, check = ':' }]) => [
    prepare,
    marked(name, command),
    marked('check', check),
  ]);
  return ['[ -e /dev/nfcon0 ] && exec >/dev/nfcon0 2>&1', `echo ${READY}`, ...steps].join('\n');
}

async function followJobs(emulator: string, guest: ProcessGuest, jobs: Jobs, timings: Timings): Promise<void> {
  for (const [workload, job] of jobs) {
    const { output, seconds } = await guest.expectMarked(workload);
    checkResult(emulator, workload, job, [output, (await guest.expectMarked('check')).output]);
    timings.add(workload, emulator, seconds);
  }
}
