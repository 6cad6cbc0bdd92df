import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { runTool } from '../../guest/tools/run-tool';
import { Library } from '../../host/library';
import { exportSnapshot, importAsMachine, snapshotFolderOf } from '../../host/snapshots';
import { bootLinux, scratchFolder, startMachine } from '../support';

const ABSENCE_SECONDS = 4;

async function expectClean(image) {
  await runTool('e2fsck', ['-fn', image]);
  expect(`${await runTool('dumpe2fs', ['-h', image])}`).not.toContain('needs_recovery');
  expect(`${await runTool('debugfs', ['-R', 'cat /root/file', image])}`).toContain('first');
}

test('a load brings back a file, a clean disk and the true date; so does a file, with the folder gone', async () => {
  const folder = scratchFolder();
  const file = join(folder, 'machine.json');
  const guest = await bootLinux({ builtInLinux: 'disk', file });
  const uptime = async () => Number.parseFloat(await guest.output('cat /proc/uptime'));

  await guest.output('echo first >file; sync; echo unwritten >cached; X=68030');
  const [began, uptimeBefore] = [Date.now(), await uptime()];
  await guest.machine.request('saveSnapshot', { name: 'first' });
  const saved = Date.now();
  await guest.output('echo second >file; rm cached; cp -a /lib more; sync; X=0');
  await delay(saved + ABSENCE_SECONDS * 1000 - Date.now());
  const loading = Date.now();
  await guest.machine.request('loadSnapshot', { snapshot: 'first' });
  const passed = (await uptime()) - uptimeBefore;
  expect(passed).toBeGreaterThanOrEqual(0);
  expect(passed, 'monotonic time leaves out the absence').toBeLessThan(
    (saved - began + Date.now() - loading) / 1000 + 1,
  );
  const lag = async () => Date.now() / 1000 - Number(await guest.output('date +%s'));
  await expect.poll(async () => Math.abs(await lag()), { timeout: 60_000 }).toBeLessThan(ABSENCE_SECONDS / 2);

  const check = 'sync; echo 3 >/proc/sys/vm/drop_caches; echo $X $(ls) $(cat file cached)';
  expect(await guest.output(check)).toBe('68030 cached file first unwritten');
  await guest.powerOff();
  await expectClean(join(folder, 'root.img'));

  const exported = join(scratchFolder(), 'first.trente-snapshot');
  await exportSnapshot({ folder: snapshotFolderOf(file), snapshot: 'first' }, exported);
  rmSync(folder, { recursive: true });
  const made = await importAsMachine(new Library(scratchFolder()), exported);
  const again = await startMachine({ ...made.settings, file: made.file, config: { snapshot: { kind: 'resume' } } });
  expect(await again.output(check)).toBe('68030 cached file first unwritten');
  await again.powerOff();
  await expectClean(join(made.folder, 'disk0.img'));
});
