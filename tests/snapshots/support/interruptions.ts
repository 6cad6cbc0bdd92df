import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { workerFile } from '../../../host/paths';
import { exportDisk, listSnapshots, problemWith } from '../../../host/snapshots';
import { changeStore } from '../../../host/snapshots/store/changes';
import { SnapshotStore } from '../../../host/snapshots/store/snapshot-store';
import { Random } from '../../conformance/random';
import { plainConfig } from '../../harness/emulators';
import { scratchFolder, startProgram } from '../../support';
import { type KeeperMachine, keeperWith, kept, lettersOn, load, startLocally, storeOf } from './keeper';

const DRIVER = fileURLToPath(new URL('interrupted-run.mjs', import.meta.url));

/** The machine has the snapshots a, b and c, and its disk holds c. Before a request, the guest keeps x. */
export const OPERATIONS = {
  save: { request: { name: 'saveSnapshot', argument: { name: 'x' } }, before: 'x', after: 'x' },
  suspend: { request: { name: 'saveSnapshot', argument: { kind: 'suspend' } }, before: 'x', after: 'x' },
  load: { request: { name: 'loadSnapshot', argument: { snapshot: 'a' } }, before: 'x', after: 'a' },
  'load at the start': { snapshot: { kind: 'load', snapshot: 'a' }, before: 'c', after: 'a' },
  delete: {
    request: { name: 'changeSnapshots', argument: { action: 'delete', snapshot: 'b' } },
    before: 'x',
    after: 'x',
  },
};

let template: Promise<KeeperMachine> | undefined;

/** A copy of a machine that has the snapshots a, b and c. */
export async function copyOfTemplate(): Promise<KeeperMachine> {
  const original = await (template ??= keeperWith('abc', { engine: 'interpreter' }));
  const folder = scratchFolder();
  cpSync(original.folder, folder, { recursive: true });
  return { ...original, folder, file: join(folder, 'machine.json'), disk: join(folder, 'disk.img') };
}

async function interrupt(machine: KeeperMachine, operation: string, fault: 'kill' | 'full', at: number) {
  const { request, snapshot } = OPERATIONS[operation];
  const config = plainConfig({ ...machine.settings, file: machine.file, config: { snapshot } });
  const plan = { bundle: workerFile(), config, letter: 'x', request, fault, at };
  const { status, stdout, stderr } = await startProgram(process.execPath, [DRIVER, JSON.stringify(plan)]).exited;
  expect(stderr).toBe('');
  return status === null ? 'killed' : JSON.parse(stdout);
}

/** Makes the host fail at so many seeded points of an operation, spread over all of it. */
export async function expectNothingLost(operation: string, fault: 'kill' | 'full', count: number) {
  const { calls, failure } = await interrupt(await copyOfTemplate(), operation, fault, Number.MAX_SAFE_INTEGER);
  expect(failure).toBeUndefined();
  const random = new Random(calls);
  for (let trial = 0, struck = 0; struck < count; trial++) {
    expect(trial, 'the faults must strike').toBeLessThan(2 * count + 2);
    const at = 1 + Math.floor((((trial % count) + random.below(1000) / 1000) * calls) / count);
    const machine = await copyOfTemplate();
    const outcome = await interrupt(machine, operation, fault, at);
    if (outcome === 'killed' || outcome.calls >= at) struck++;
    await expectWhole(machine, operation, outcome).catch((error) => {
      throw new Error(`After call ${at} of ${calls}, in ${machine.folder}: ${error.message}`, { cause: error });
    });
    rmSync(machine.folder, { recursive: true });
  }
}

async function expectWhole(machine: KeeperMachine, operation: string, outcome) {
  const { before, after } = OPERATIONS[operation];
  const folder = storeOf(machine);
  if (outcome.failure) expect(outcome.failure).toContain('no space left on device');
  const letter = outcome.failure ? before : after;
  if (outcome.report)
    expect(outcome.report).toBe(`cpu=${letter} fpu=${letter} mmu=${letter} ram=${letter} disk=${letter}`);

  const { snapshots, unreadable } = await listSnapshots(folder);
  expect(unreadable).toEqual([]);
  const earlier = operation === 'delete' ? ['a', 'c'] : ['a', 'b', 'c'];
  expect(snapshots.map(({ name }) => name)).toEqual(expect.arrayContaining(earlier));
  for (const { id } of snapshots) expect(await problemWith({ folder, snapshot: id })).toBeNull();

  const guest = await startLocally(machine, { kind: 'resume' });
  expect([before, after]).toContain(lettersOn(machine.disk));
  if (lettersOn(machine.disk) !== before) {
    const image = join(machine.folder, 'undo.img');
    await exportDisk({ folder, snapshot: snapshots.find(({ kind }) => kind === 'undo').id }, 0, image);
    expect(lettersOn(image)).toBe(before);
  }
  const { name } = snapshots.findLast(({ kind }) => kind === 'manual');
  await load(guest, name);
  expect(await kept(guest)).toBe(name);
  await guest.close();

  await SnapshotStore.using(folder, async (store) => {
    for (const snapshot of store.ids()) await changeStore(store, { action: 'delete', snapshot });
  });
  expect(readdirSync(join(folder, 'chunks')), 'all space comes back').toEqual([]);
}
