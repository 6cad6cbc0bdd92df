import { randomBytes } from 'node:crypto';
import {
  closeSync,
  cpSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { GIB, KIB, MIB } from '../../host/sizes';
import { changeSnapshots, exportDisk, exportSnapshot, isSuspended, problemWith } from '../../host/snapshots';
import { scratchFolder } from '../support';
import {
  createKeeper,
  hashOf,
  keep,
  keepAndSave,
  keeperWith,
  kept,
  lettersOn,
  load,
  restore,
  snapshotsOf,
  start,
  storeOf,
} from './support/keeper';

function writeInto(file, offset, bytes) {
  const descriptor = openSync(file, 'r+');
  writeSync(descriptor, bytes, 0, bytes.length, offset);
  closeSync(descriptor);
}

function spaceOf(machine) {
  const folder = join(storeOf(machine), 'chunks');
  return readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
}

function historyOf(guest) {
  return Buffer.from(guest.machine.serial.hub(0).history()).toString();
}

test.each(['virt', 'mvme147'])('on %s a load brings all back, and can be undone', async (board) => {
  const machine = await createKeeper({ board });
  const guest = await start(machine);
  await keepAndSave(guest, 'a');
  await keep(guest, 'b');
  const { undo } = await load(guest, 'a');
  expect(historyOf(guest)).toMatch(/kept a\r\n$/);
  expect(lettersOn(machine.disk)).toBe('a');
  expect(await kept(guest)).toBe('a');
  await load(guest, undo);
  expect(historyOf(guest)).toMatch(/kept b\r\n$/);
  expect(await kept(guest)).toBe('b');
});

test('a snapshot has the disk of its own instant, though the guest writes on while it is stored', async () => {
  const guest = await start(await createKeeper());
  await keep(guest, 'a');
  const saved = guest.machine.request('saveSnapshot', { name: 'a' });
  await guest.machine.request('statistics');
  guest.type('bcdefgh');
  await Promise.all([saved, guest.expect('kept h')]);
  await load(guest, 'a');
  expect(await kept(guest)).toBe('a');
});

test('snapshots form a tree, which closes over one that is deleted', async () => {
  const machine = await keeperWith('abc');
  const guest = await start(machine, { kind: 'load', snapshot: 'b' });
  await keepAndSave(guest, 'd');
  const parents = async () => {
    const all = (await snapshotsOf(machine)).filter(({ kind }) => kind === 'manual');
    return all.map(({ name, parent }) => `${all.find(({ id }) => id === parent)?.name ?? ''}>${name}`);
  };
  expect(await parents()).toEqual(['>a', 'a>b', 'b>c', 'b>d']);
  await guest.machine.request('changeSnapshots', { action: 'delete', snapshot: 'b' });
  expect(await parents()).toEqual(['>a', 'a>c', 'a>d']);
  await load(guest, 'c');
  expect(await kept(guest)).toBe('c');
});

test('the tenth snapshot of a 2 GiB disk costs what changed, and deleting gives the space back', async () => {
  const machine = await createKeeper({}, 2 * GIB);
  writeInto(machine.disk, GIB, randomBytes(4 * MIB));
  const guest = await start(machine);
  for (const letter of 'abcdefghi') await keepAndSave(guest, letter);
  const nine = spaceOf(machine);
  await keepAndSave(guest, 'j');
  await guest.close();
  expect(nine).toBeGreaterThan(4 * MIB);
  expect(nine).toBeLessThan(5 * MIB);
  const { ownBytes } = (await snapshotsOf(machine)).at(-1);
  expect(ownBytes).toBeLessThan(32 * KIB);
  expect(spaceOf(machine)).toBe(nine + ownBytes);

  const image = join(scratchFolder(), 'c.img');
  await exportDisk({ folder: storeOf(machine), snapshot: 'c' }, 0, image);
  expect(statSync(image).size).toBe(2 * GIB);
  expect(statSync(image).blocks * 512).toBeLessThan(5 * MIB);

  await changeSnapshots(storeOf(machine), { action: 'delete', snapshot: 'j' });
  expect(spaceOf(machine)).toBe(nine);
  for (const snapshot of 'abcdefghi') await changeSnapshots(storeOf(machine), { action: 'delete', snapshot });
  expect(spaceOf(machine)).toBe(0);
});

test('only the latest quick saves are kept, unless one is renamed', async () => {
  const machine = await createKeeper();
  const guest = await start(machine);
  const ids = [];
  for (const letter of 'abcdefgh') {
    await keep(guest, letter);
    ids.push((await guest.machine.request('saveSnapshot', { kind: 'quick' })).id);
    if (letter === 'a')
      await guest.machine.request('changeSnapshots', { action: 'rename', snapshot: ids[0], name: 'é' });
  }
  await guest.close();
  expect((await snapshotsOf(machine)).map(({ id }) => id)).toEqual([ids[0], ...ids.slice(-5)]);
  expect(await kept(await start(machine, { kind: 'load', snapshot: 'é' }))).toBe('a');
});

test('a name must be new, short and printable', async () => {
  const guest = await start(await keeperWith('a'));
  const save = (name, note = '') => guest.machine.request('saveSnapshot', { name, note });
  await expect(save(' a ')).rejects.toThrow('another snapshot is named "a"');
  await expect(save(' ')).rejects.toThrow('the name is empty');
  await expect(save('x'.repeat(101))).rejects.toThrow('longer than 100');
  await expect(save('x', '\x1b[2J')).rejects.toThrow('control character');
  expect(await save('../<b>名前')).toMatchObject({ name: '../<b>名前' });
});

test('closing waits for a save in progress', async () => {
  const machine = await createKeeper();
  const guest = await start(machine);
  await keep(guest, 'a');
  await Promise.all([guest.machine.request('saveSnapshot', { name: 'a' }), guest.close()]);
  expect(await kept(await start(machine, { kind: 'load', snapshot: 'a' }))).toBe('a');
});

test('a snapshot brings back its own hardware and kernel, in a folder that has moved', async () => {
  const original = await keeperWith('ab');
  const folder = join(scratchFolder(), 'moved');
  cpSync(original.folder, folder, { recursive: true });
  rmSync(original.folder, { recursive: true });
  rmSync(join(folder, 'keeper'));
  const moved = { ...original, file: join(folder, 'machine.json') };
  const guest = await start(moved, { kind: 'load', snapshot: 'a' }, { board: 'mvme147', memory: '8M', fpu: 'none' });
  expect(await kept(guest)).toBe('a');
  expect(lettersOn(join(folder, 'disk.img'))).toBe('a');
  await guest.machine.request('reset');
  await guest.expect('ready');
});

test('a running machine with other hardware takes a snapshot, and gets its own back on undoing', async () => {
  const guest = await start(await keeperWith('a'), undefined, { memory: '2M' });
  const sizes = [];
  guest.machine.on('hardware', ({ memory }) => sizes.push(memory / MIB));
  await keep(guest, 'b');
  const { undo } = await load(guest, 'a');
  expect(await kept(guest)).toBe('a');
  await load(guest, undo);
  expect(await kept(guest)).toBe('b');
  expect(sizes).toEqual([1, 2]);
});

describe('a disk that changed outside', () => {
  const CHANGED = /the disk .*disk.img was changed outside this machine, and nothing was overwritten/;

  test.each(['off', 'running', 'killed'])('is not overwritten, if the machine was %s meanwhile', async (how) => {
    const machine = await keeperWith('a');
    let guest = await start(machine);
    await keep(guest, 'b');
    if (how !== 'running') await (how === 'off' ? guest.close() : guest.machine.kill());
    // A file's times move in steps, and after a crash a change may pass for the guest's own for a tenth of a second.
    const later = Date.now() + 200;
    await expect.poll(() => Date.now() > later).toBe(true);
    writeInto(machine.disk, 5000, Buffer.from('mine'));
    const changed = hashOf(machine.disk);
    if (how !== 'running') {
      await expect(start(machine, { kind: 'load', snapshot: 'a' })).rejects.toThrow(CHANGED);
      guest = await start(machine);
    }
    await expect(load(guest, 'a')).rejects.toThrow(CHANGED);
    expect(hashOf(machine.disk)).toBe(changed);

    const { undo } = await load(guest, 'a', true);
    expect(await kept(guest)).toBe('a');
    expect((await snapshotsOf(machine)).find(({ id }) => id === undo).kind).toBe('manual');
    await load(guest, undo);
    expect(hashOf(machine.disk)).toBe(changed);
  });

  test('is not overwritten if it was replaced while the machine ran', async () => {
    const machine = await keeperWith('ab');
    const guest = await start(machine);
    renameSync(machine.disk, `${machine.disk}.old`);
    writeFileSync(machine.disk, 'new');
    await expect(load(guest, 'a')).rejects.toThrow('was moved or replaced');
    expect(lettersOn(`${machine.disk}.old`)).toBe('b');
  });
});

describe('a suspended machine', () => {
  async function suspended() {
    const machine = await keeperWith('a');
    const guest = await start(machine);
    await keep(guest, 's');
    await guest.machine.request('saveSnapshot', { kind: 'suspend' });
    await guest.close();
    expect(isSuspended(storeOf(machine))).toBe(true);
    return machine;
  }

  test('resumes again after a crash, until it has written to its disks', async () => {
    const machine = await suspended();
    await (await start(machine, { kind: 'resume' })).machine.kill();
    const second = await start(machine, { kind: 'resume' });
    expect(await kept(second)).toBe('s');
    await keep(second, 't');
    await second.machine.kill();
    const third = await start(machine, { kind: 'resume' });
    await third.expect('ready');
    expect(third.notices).toEqual([expect.stringContaining('last run was cut off')]);
    expect([lettersOn(machine.disk), isSuspended(storeOf(machine))]).toEqual(['t', false]);
    await load(third, 'Suspended');
    expect(await kept(third)).toBe('s');
  });

  test.each([{ note: 'half way' }, { name: 'Mine' }])(
    'stays so when given %o, which then outlasts it',
    async (label) => {
      const machine = await suspended();
      const id = await changeSnapshots(storeOf(machine), { action: 'rename', snapshot: 'Suspended', ...label });
      const guest = await start(machine, { kind: 'resume' });
      expect(await kept(guest)).toBe('s');
      await guest.machine.request('saveSnapshot', { kind: 'suspend' });
      await guest.close();
      expect(await snapshotsOf(machine)).toMatchObject([{}, { id, kind: 'manual', ...label }, { kind: 'suspend' }]);
    },
  );

  test('keeps its state in the tree when it boots afresh', async () => {
    const machine = await suspended();
    const guest = await start(machine);
    await keep(guest, 't');
    expect(isSuspended(storeOf(machine))).toBe(false);
    await load(guest, 'Suspended');
    expect(await kept(guest)).toBe('s');
  });

  test('stays suspended if a load fails, and comes back if a load is undone', async () => {
    const machine = await suspended();
    await expect(start(machine, { kind: 'load', snapshot: 'none' })).rejects.toThrow('no such snapshot');
    expect(isSuspended(storeOf(machine))).toBe(true);
    const guest = await start(machine, { kind: 'load', snapshot: 'a' });
    expect(await kept(guest)).toBe('a');
    await load(guest, 'Before loading a');
    expect(await kept(guest)).toBe('s');
  });

  test('does not resume over a disk that has changed', async () => {
    const machine = await suspended();
    writeInto(machine.disk, 0, Buffer.from('x'));
    await expect(start(machine, { kind: 'resume' })).rejects.toThrow(/cannot resume.*changed outside/);
    expect(lettersOn(machine.disk)).toBe('xs');
    expect(isSuspended(storeOf(machine))).toBe(true);
    await (await start(machine)).expect('ready');
  });
});

test("an imported snapshot writes to none of the machine's disks, and what it writes is kept", async () => {
  const file = join(scratchFolder(), 'a.trente-snapshot');
  const first = await keeperWith('a');
  await exportSnapshot({ folder: storeOf(first), snapshot: 'a' }, file);
  rmSync(first.folder, { recursive: true });
  expect(await kept(await restore(file))).toBe('a');

  const second = await keeperWith('z');
  const guest = await start(second);
  await load(guest, await guest.machine.request('changeSnapshots', { action: 'import', file }));
  expect(await kept(guest)).toBe('a');
  await keep(guest, 'b');
  await guest.close();
  expect(lettersOn(second.disk)).toBe('z');
  const source = { folder: storeOf(second), snapshot: 'Disks at power-off' };
  const image = join(scratchFolder(), 'b.img');
  await exportDisk(source, 0, image);
  expect(lettersOn(image)).toBe('b');
  expect(await problemWith(source)).toBeNull();
});
