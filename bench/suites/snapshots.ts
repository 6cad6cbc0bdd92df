import { ensurePackages, terminalBuildOptions } from '../../host/guest';
import { checkTarget, printProgress, printTable } from '../report';
import { type Contender, timed } from '../snapshots/contender';
import { measureGrowth } from '../snapshots/growth';
import { startQemu } from '../snapshots/qemu';
import { startTrente } from '../snapshots/trente';
import { median, spread } from '../statistics';
import type { Suite } from '../suite';

const SIZES = { usual: { rounds: 9, inUse: [0, 64, 256] }, quick: { rounds: 2, inUse: [0, 8] } };
const FIGURES = {
  firstPause: 'pause for the first save',
  firstSave: 'first save, until it is on disk',
  pause: 'pause for a save',
  save: 'save, until it is on disk',
  load: 'load',
  answer: 'load, until the shell has run a command',
};

type Samples = Record<keyof typeof FIGURES, number[]>;

export const snapshotsSuite: Suite = {
  name: 'snapshots',
  description: "saving and loading a booted 128 MiB guest, beside QEMU's savevm and loadvm; and a large machine",

  async run({ quick }) {
    const { rounds, inUse } = quick ? SIZES.quick : SIZES.usual;
    await ensurePackages(['qemu-system-misc', 'qemu-utils'], terminalBuildOptions());
    printProgress('Trente');
    const trente = await measure(await startTrente(), rounds);
    printProgress('QEMU');
    const qemu = await measure(await startQemu(), rounds);
    const keys = Object.keys(FIGURES) as (keyof Samples)[];
    const rows = keys.map((key) => [FIGURES[key], spread(trente[key], 1), spread(qemu[key], 1)]);
    printTable([['milliseconds', 'Trente', 'QEMU'], ...rows]);
    for (const key of ['pause', 'load'] as const) {
      checkTarget(`${FIGURES[key]}, as a share of QEMU's`, median(trente[key]) / median(qemu[key]), { under: 1 });
    }
    console.log();
    await measureGrowth(inUse);
  },
};

/** Each round writes a file, saves, overwrites the file, loads, and checks that the first content is back. */
async function measure({ guest, save, load }: Contender, rounds: number): Promise<Samples> {
  const samples: Samples = { firstPause: [], firstSave: [], pause: [], save: [], load: [], answer: [] };
  try {
    for (let round = 0; round <= rounds; round++) {
      await guest.output(`seq ${round} 20000 > file; sync`);
      const saved = await timed(() => save(`round${round}`));
      samples[round === 0 ? 'firstPause' : 'pause'].push(saved.result);
      samples[round === 0 ? 'firstSave' : 'save'].push(saved.milliseconds);
      await guest.output('seq 100 20000 > file; sync');
      const loaded = await timed(() => load(`round${round}`));
      const answered = await timed(() => guest.output('head -n 1 file'));
      if (answered.result !== String(round)) throw new Error(`the file holds ${answered.result} after load ${round}`);
      samples.load.push(loaded.milliseconds);
      samples.answer.push(loaded.milliseconds + answered.milliseconds);
    }
    return samples;
  } finally {
    await guest.close();
  }
}
