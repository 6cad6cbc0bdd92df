import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runTool } from '../../guest/tools/run-tool';
import { scratchFolder, startTrente, trente } from '../support';

test('the built-in Linux takes piped commands, keeps its files, and leaves its disk clean', async () => {
  const env = { TRENTE_HOME: scratchFolder() };
  const disk = join(env.TRENTE_HOME, 'machines', 'built-in-linux', 'root.img');

  const first = await trente(['run'], { env, input: 'echo $((68000 + 30)) >kept; uname -m; poweroff\n' });
  expect(first).toMatchObject({ status: 0, stdout: expect.stringMatching(/^m68k\r?$/m), stderr: '' });
  await runTool('e2fsck', ['-fn', disk]);
  expect(`${await runTool('dumpe2fs', ['-h', disk])}`).not.toContain('needs_recovery');

  const second = startTrente(['run', '--engine', 'interpreter'], { env });
  await second.expectPrompt();
  expect(await second.output('cat kept')).toBe('68030');

  const rival = await trente(['run'], { env });
  expect(rival).toMatchObject({ status: 1, stderr: expect.stringMatching(/^trente: .*in use.*\n$/) });

  await second.output('echo synced >also && sync');
  await second.close();
  const afterCrash = await trente(['run'], { env, input: 'tr a-z A-Z <also; poweroff\n' });
  expect(afterCrash).toMatchObject({ status: 0, stdout: expect.stringContaining('SYNCED') });
  await runTool('e2fsck', ['-fn', disk]);
});
