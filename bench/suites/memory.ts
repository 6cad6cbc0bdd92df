import { execFileSync } from 'node:child_process';
import { parsedBy } from '../../cli/arguments';
import { KIB } from '../../host/sizes';
import { bootOptions, spawnTrente } from '../../tests/harness/emulators';
import { initrdWith } from '../../tests/harness/programs';
import { checkTarget, printTable } from '../report';
import { positive, type Suite } from '../suite';

interface Options {
  readonly quick: boolean;
  readonly minutes?: number;
}

const MINUTES = { usual: 3, quick: 0.2 };
const SAMPLES = 6;

/** A copy lies in new pages, so all its code is new to the compiler. */
const NEW_PROGRAMS = [
  'cp /usr/bin/lua /bin/busybox /tmp',
  `/tmp/lua -e 'for i = 1, 2000 do local t = {("x"):rep(i % 50), i .. ""} table.sort(t) end'`,
  '/tmp/busybox seq 3000 | /tmp/busybox sort | /tmp/busybox gzip | /tmp/busybox md5sum',
  'rm /tmp/lua /tmp/busybox',
].join(' && ');

export const memorySuite: Suite<Options> = {
  name: 'memory',
  description: "the host's memory while a 128 MiB guest starts ever new programs",

  addOptions(command) {
    command.option(
      '--minutes <count>',
      `how long the memory suite runs (default: ${MINUTES.usual})`,
      parsedBy(positive),
    );
  },

  async run({ quick, minutes = quick ? MINUTES.quick : MINUTES.usual }) {
    const boot = await bootOptions(await initrdWith([]), '--');
    const guest = spawnTrente(['run', ...boot]);
    const rows = [['minutes', 'programs copied', 'most host memory, MiB']];
    let copies = 0;
    let most = 0;
    try {
      await guest.expectPrompt();
      // So that the host has had to find all of the guest's RAM.
      await guest.output('dd if=/dev/zero of=/dev/null bs=100M count=1 status=none');
      const start = performance.now();
      for (let sample = 1; sample <= SAMPLES; sample++) {
        let mebibytes = 0;
        while (performance.now() - start < (minutes * 60_000 * sample) / SAMPLES) {
          await guest.output(NEW_PROGRAMS);
          copies += 2;
          mebibytes = Math.max(mebibytes, residentMebibytes(guest.child.pid));
        }
        rows.push([((minutes * sample) / SAMPLES).toFixed(1), `${copies}`, mebibytes.toFixed(0)]);
        most = Math.max(most, mebibytes);
      }
    } finally {
      await guest.close();
    }
    printTable(rows);
    checkTarget('host memory', most, { under: 400 }, 'MiB');
  },
};

function residentMebibytes(pid: number | undefined): number {
  return Number(execFileSync('ps', ['-o', 'rss=', '-p', `${pid}`], { encoding: 'utf8' })) / KIB;
}
