import { spawnTrente } from '../../tests/harness/emulators';
import { scratchFolder } from '../../tests/harness/scratch';
import { checkTarget } from '../report';
import { median } from '../statistics';
import type { Suite } from '../suite';

const ROUNDS = { usual: 9, quick: 1 };

export const execSuite: Suite = {
  name: 'exec',
  description: 'the whole time of `trente exec -- uname -m`, once its snapshot is in the cache',

  async run({ quick }) {
    const cases = { alone: [], 'with a shared folder': ['--share', scratchFolder()] };
    for (const [name, options] of Object.entries(cases)) {
      await timeExec(options);
      const seconds = [];
      while (seconds.length < (quick ? ROUNDS.quick : ROUNDS.usual)) seconds.push(await timeExec(options));
      checkTarget(name, median(seconds), { under: 1 }, 's');
    }
  },
};

async function timeExec(options: string[]): Promise<number> {
  const started = performance.now();
  const { status, stdout, stderr } = await spawnTrente(['exec', ...options, '--', 'uname', '-m']).exited;
  if (status !== 0 || stdout !== 'm68k\n') throw new Error(`trente exec gave status ${status}: ${stdout}${stderr}`);
  return (performance.now() - started) / 1000;
}
