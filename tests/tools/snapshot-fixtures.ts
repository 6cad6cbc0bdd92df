/**
 * `npm run snapshot-fixtures [-- --force] [NAME…]`: writes the snapshots that the present state version lacks, which
 * every later release must load. `--force` also writes again those that no release has had.
 */
import { existsSync } from 'node:fs';
import { cp, rm } from 'node:fs/promises';
import { join, parse } from 'node:path';
import { parseArgs } from 'node:util';
import { buildCommandLine } from '../../build/bundle';
import { BOARD_DESCRIPTIONS } from '../../core/boards';
import { configure } from '../../host/machine-config';
import type { MachineSettings } from '../../host/machine-file';
import { BOARDS, DEFAULTS } from '../../host/machine-file/schema';
import { SNAPSHOT_EXTENSION, snapshotFolderOf } from '../../host/snapshots';
import { STATE_VERSION } from '../../host/snapshots/compatibility/migrations';
import { fixturePath, releasedFixtures } from '../harness/fixtures';
import { createKeeper, keep } from '../harness/keeper';
import { isolateRun, scratchFolder } from '../harness/scratch';
import { WorkerGuest } from '../harness/worker-guest';

const STORE = 'store';

/** With every device that the board takes, so that a change to any of them shows. */
function fullyFitted(board: (typeof BOARDS)[number]): MachineSettings {
  const limits = BOARD_DESCRIPTIONS[board];
  const share = limits.share ? { path: scratchFolder(), readOnly: true } : undefined;
  return { board, display: limits.display?.usual ?? false, share };
}

const FIXTURES = new Map<string, () => MachineSettings>([
  ...BOARDS.map((board) => [board + SNAPSHOT_EXTENSION, () => fullyFitted(board)] as const),
  // The caches, the pipe and the timeline are parts that only such a machine has.
  [`accurate-timing${SNAPSHOT_EXTENSION}`, () => ({ timing: 'accurate' })],
  [STORE, () => fullyFitted(DEFAULTS.board)],
]);

async function write(name: string, settings: MachineSettings, target: string): Promise<void> {
  const machine = await createKeeper(settings);
  const guest = await new WorkerGuest().start(configure(machine));
  try {
    await keep(guest, 'k');
    if (name !== STORE) return await guest.machine.request('saveSnapshotFile', target);
    await guest.machine.request('saveSnapshot', { name: 'kept' });
    for (const part of ['chunks', 'snapshots']) {
      await cp(join(snapshotFolderOf(machine.file), part), join(target, part), { recursive: true });
    }
  } finally {
    await guest.close();
  }
}

const { values, positionals } = parseArgs({ options: { force: { type: 'boolean' } }, allowPositionals: true });
const released = [...releasedFixtures().keys()];
const wanted = [...FIXTURES].filter(([name]) => {
  const fixture = `state-${STATE_VERSION}/${name}`;
  if (positionals.length > 0 && !positionals.includes(parse(name).name)) return false;
  if (released.some((file) => `${file}/`.startsWith(`${fixture}/`))) return false;
  return values.force === true || !existsSync(fixturePath(fixture));
});
if (wanted.length === 0) {
  const names = [...FIXTURES.keys()].map((name) => parse(name).name).join(', ');
  console.error(`Nothing to write for state version ${STATE_VERSION}, whose fixtures are ${names}.`);
  console.error('Add a migration first; or replace one that no release has had with --force.');
  process.exit(1);
}
await buildCommandLine();
process.on('exit', isolateRun());
for (const [name, settings] of wanted) {
  const [draft, target] = [join(scratchFolder(), name), fixturePath(`state-${STATE_VERSION}/${name}`)];
  await write(name, settings(), draft);
  await rm(target, { recursive: true, force: true });
  await cp(draft, target, { recursive: true });
  console.log(`Wrote ${target}`);
}
