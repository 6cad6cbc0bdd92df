import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openDisk } from '../../host/disks';
import { Library } from '../../host/library';
import { createMachineFile, readMachineFile } from '../../host/machine-file';
import { MIB } from '../../host/sizes';
import {
  createKeeper,
  hashOf,
  keep,
  keepAndSave,
  kept,
  lettersOn,
  load,
  startLocally,
} from '../snapshots/support/keeper';
import { scratchFolder, startTrente, trente } from '../support';

const RESUME = { kind: 'resume' };
const BLANK = Buffer.alloc(MIB);
const loading = (snapshot, force = false) => ({ kind: 'load', snapshot, force });

/** A project with `machines/m/machine.json` and `images/`. `prepare` makes what is not a plain blank image. */
async function project(disks, prepare = undefined) {
  const root = join(scratchFolder(), 'project');
  const keeper = await createKeeper();
  for (const folder of ['machines', 'images']) mkdirSync(join(root, folder), { recursive: true });
  renameSync(keeper.folder, join(root, 'machines/m'));
  const machine = await edit({ ...keeper, file: join(root, 'machines/m/machine.json') }, ...disks);
  rmSync(at(machine, 'disk.img'));
  prepare?.(machine);
  for (const path of disks.map((disk) => at(machine, disk))) {
    if (!existsSync(path)) writeFileSync(path, path.endsWith('.gz') ? gzipSync(BLANK) : BLANK);
  }
  return { root, machine };
}

function at({ file }, path) {
  return resolve(dirname(file), path);
}

async function edit(machine, ...disks) {
  const settings = { ...machine.settings, disks: disks.map((disk) => (disk.path ? disk : { path: disk })) };
  await createMachineFile(machine.file, settings);
  return { ...machine, settings };
}

/** Leaves the snapshot a, and the machine suspended with s. */
async function suspend(machine, meanwhile = undefined) {
  const guest = await startLocally(machine);
  await keepAndSave(guest, 'a');
  await keep(guest, 's');
  await meanwhile?.(guest);
  await guest.machine.request('saveSnapshot', { kind: 'suspend' });
  await guest.close();
  return guest;
}

/** The machine starts with one letter, and the next that it keeps reaches `image`. It is left suspended with that. */
async function expectToReach(machine, from, letters, image) {
  const guest = await startLocally(machine, from);
  expect(await kept(guest)).toBe(letters[0]);
  await keep(guest, letters[1]);
  await guest.machine.request('saveSnapshot', { kind: 'suspend' });
  await guest.close();
  expect(lettersOn(image)).toBe(letters[1]);
  expect(guest.notices.join()).not.toContain('temporary');
  return guest;
}

async function expectBothToReach(machine, image) {
  await expectToReach(machine, RESUME, 'st', image);
  await expectToReach(machine, RESUME, 'tu', image);
  await expectToReach(machine, loading('a'), 'ab', image);
}

async function imageOf(machine) {
  const disk = await openDisk({ path: at(machine, machine.settings.disks[0].path) });
  disk.close();
  return disk.path;
}

async function duplicate(root, id = 'm') {
  const { file } = await new Library(join(root, 'machines')).duplicate(id);
  return { file, settings: (await readMachineFile(file)).settings };
}

function linked(name, target, content = BLANK) {
  return (machine) => {
    writeFileSync(at(machine, target), content);
    symlinkSync(target.startsWith('../') ? at(machine, target) : target, at(machine, name));
  };
}

describe('a duplicate of a suspended machine', () => {
  test.each([
    ['inside', 'd.img'],
    ['outside', '../../images/d.img'],
    ['outside, under a name that is taken', '../../images/keeper'],
    ['behind a link', 'd.img', linked('d.img', '../../images/real.img')],
    ['behind a link within the folder', 'd.img', linked('d.img', 'real.img')],
    ['in a linked folder', 'images/d.img', (machine) => symlinkSync('../../images', at(machine, 'images'))],
    ['gzipped', 'd.img.gz'],
    ['gzipped and outside', '../../images/d.img.gz'],
    ['gzipped and behind a link', 'd.img.gz', linked('d.img.gz', '../../images/real.gz', gzipSync(BLANK))],
  ])('has a disk of its own for one %s', async (_, path, prepare = undefined) => {
    const { root, machine } = await project([path], prepare);
    await suspend(machine);
    const copy = await duplicate(root);
    await expectBothToReach(copy, await imageOf(copy));
    await expectToReach(machine, RESUME, 'sx', await imageOf(machine));
    expect(lettersOn(await imageOf(copy))).toBe('b');
  });

  test.each([
    ['detached', []],
    ['made read-only', [{ path: '../../images/d.img', readOnly: true }]],
  ])('has one for a disk that was %s', async (_, disks) => {
    const { root, machine } = await project(['../../images/d.img']);
    await suspend(machine);
    await edit(machine, ...disks);
    const copy = await duplicate(root);
    await expectToReach(copy, RESUME, 'st', at(copy, 'd.img'));
    expect(lettersOn(join(root, 'images/d.img'))).toBe('s');
  });

  test('has one when the project has just moved, and when it is duplicated again', async () => {
    const { root, machine } = await project(['../../images/d.img']);
    await suspend(machine);
    renameSync(root, `${root}2`);
    await duplicate(`${root}2`);
    const copy = await duplicate(`${root}2`, 'm-copy');
    await expectBothToReach(copy, at(copy, 'd.img'));
    expect(lettersOn(`${root}2/images/d.img`)).toBe('s');
  });

  test('has one where only the folder and the disk were copied, as the first release did', async () => {
    const { root, machine } = await project(['../../images/d.img']);
    await suspend(machine);
    cpSync(dirname(machine.file), join(root, 'machines/n'), { recursive: true });
    const copy = await edit({ ...machine, file: join(root, 'machines/n/machine.json') }, '2-d.img');
    copyFileSync(join(root, 'images/d.img'), at(copy, '2-d.img'));
    await expectBothToReach(copy, at(copy, '2-d.img'));
    expect(lettersOn(join(root, 'images/d.img'))).toBe('s');
  });

  test('is refused while a disk that both would share is missing', async () => {
    const { root } = await project(['../../images/d.img']);
    rmSync(join(root, 'images/d.img'));
    await expect(duplicate(root)).rejects.toThrow(/its disk .*d.img is missing/);
  });
});

describe('a project', () => {
  const copy = (from, to) => cpSync(from, to, { recursive: true });
  const carry = (from, to) => (copy(from, to), rmSync(from, { recursive: true }));

  test.each([
    ['renamed', renameSync],
    ['carried to another drive', carry],
    ['copied', copy],
  ])('that is %s keeps its disks, of which two are alike', async (_, move) => {
    const { root, machine } = await project(['../../images/d.img', '../d.img', '../../d.img']);
    await suspend(machine);
    move(root, `${root}2`);
    await expectBothToReach({ ...machine, file: `${root}2/machines/m/machine.json` }, `${root}2/images/d.img`);
    if (move === copy) return expect(lettersOn(`${root}/images/d.img`)).toBe('s');
    move(`${root}2`, root);
    await expectToReach(machine, RESUME, 'bc', `${root}/images/d.img`);
    await expectToReach(machine, loading('a'), 'ad', `${root}/images/d.img`);
  });

  test('keeps a disk that it names by an absolute path, whichever of the two moves', async () => {
    const image = join(scratchFolder(), 'd.img');
    const { root, machine } = await project([image]);
    await suspend(machine);
    renameSync(root, `${root}2`);
    const moved = { ...machine, file: `${root}2/machines/m/machine.json` };
    await expectToReach(moved, RESUME, 'st', image);
    carry(image, at(moved, 'e.img'));
    await expectToReach(await edit(moved, 'e.img'), loading('a'), 'ab', at(moved, 'e.img'));
  });

  test.each([
    ['moved', renameSync],
    ['copied', copy],
  ])('that is %s overwrites no disk that has changed since, unless forced', async (_, move) => {
    const { root, machine } = await project(['../../images/d.img']);
    await suspend(machine);
    move(root, `${root}2`);
    const [moved, image] = [{ ...machine, file: `${root}2/machines/m/machine.json` }, `${root}2/images/d.img`];
    writeFileSync(image, 'mine', { flag: 'r+' });
    const changed = hashOf(image);
    await expect(startLocally(moved, RESUME)).rejects.toThrow(`${image} was changed outside`);
    await expect(startLocally(moved, loading('a'))).rejects.toThrow(`${image} was changed outside`);
    expect(hashOf(image)).toBe(changed);
    await expectToReach(moved, loading('a', true), 'ab', image);
    await (await startLocally(moved, loading('Disks before loading a'))).close();
    expect(hashOf(image)).toBe(changed);
  });
});

describe.each(['d.img', '../../images/d.img'])('the disk %s of a suspended machine', (path) => {
  async function suspended() {
    const { machine } = await project([path, 'other.img']);
    await suspend(machine);
    return { machine, image: at(machine, path), other: at(machine, 'other.img') };
  }

  test('may change places with another', async () => {
    const { machine, image, other } = await suspended();
    await expectBothToReach(await edit(machine, 'other.img', path), image);
    expect(readFileSync(other).equals(BLANK)).toBe(true);
  });

  test('may be renamed', async () => {
    const { machine, image } = await suspended();
    renameSync(image, `${image}.new`);
    await expectBothToReach(await edit(machine, 'other.img', `${path}.new`), `${image}.new`);
  });

  test.each([
    ['detached', ['other.img'], 'is not among'],
    ['made read-only', [{ path, readOnly: true }, 'other.img'], 'is read-only now'],
    ['exchanged for another', ['third.img', 'other.img'], 'is not among'],
  ])('that is %s serves until the next cold start, and no later load touches it', async (_, disks, reason) => {
    const { machine, image } = await suspended();
    writeFileSync(at(machine, 'third.img'), BLANK);
    const edited = await edit(machine, ...disks);
    const { notices } = await expectToReach(edited, RESUME, 'st', image);
    expect(notices).toEqual([expect.stringMatching(/d\.img.*cold start/)]);
    await expectToReach(edited, RESUME, 'tu', image);

    await expect(startLocally(edited, loading('a'))).rejects.toThrow(`its disk ${image} is detached or read-only`);
    const guest = await startLocally(edited);
    await expect(load(guest, 'a')).rejects.toThrow(`its disk ${image} ${reason}`);
    await load(guest, 'a', true);
    expect(await kept(guest)).toBe('a');
    await keep(guest, 'b');
    await guest.close();
    expect(guest.notices).toContainEqual(expect.stringContaining(`temporary copy, since its disk ${image}`));
    expect(lettersOn(image)).toBe('u');
    expect(readFileSync(at(machine, 'third.img')).equals(BLANK)).toBe(true);
  });

  test('that is detached and gone, or in use, leaves the machine suspended', async () => {
    const { machine, image } = await suspended();
    const edited = await edit(machine);
    const elsewhere = await openDisk({ path: image });
    await expect(startLocally(edited, RESUME)).rejects.toThrow('in use by another');
    elsewhere.close();
    renameSync(image, `${image}.away`);
    await expect(startLocally(edited, RESUME)).rejects.toThrow(`its disk ${image} is missing`);
    renameSync(`${image}.away`, image);
    await expectToReach(edited, RESUME, 'st', image);
  });
});

test("a store's word alone opens no file outside the machine's folder", async () => {
  const { root, machine } = await project(['../../images/d.img']);
  await suspend(machine);
  const image = join(root, 'images/d.img');
  copyFileSync(image, `${image}.twin`);
  renameSync(`${image}.twin`, image);
  await expect(startLocally(await edit(machine), RESUME)).rejects.toThrow('is not among');
});

describe('during a run, a disk', () => {
  function replace(image) {
    copyFileSync(image, `${image}.new`);
    renameSync(`${image}.new`, image);
  }

  test.each([
    ['replaced', replace, 'd.rescued.img'],
    ['deleted', rmSync, 'd.rescued.img'],
    ['moved', (image) => renameSync(image, join(dirname(image), 'e.img')), 'e.img'],
  ])('that is %s keeps the work, and the command says where, before it ends', async (how, displace, name) => {
    const { machine } = await project(['d.img']);
    const run = startTrente(['run', machine.file]);
    await keep(run, 'a');
    displace(at(machine, 'd.img'));
    await keep(run, 'b');
    await expect.poll(() => run.stderr, { timeout: 60_000 }).toContain(at(machine, name));
    expect(run.stderr).toContain(`${at(machine, 'd.img')} was ${how}`);
    await expect(openDisk({ path: at(machine, name) })).rejects.toThrow('in use');
    await keep(run, 'c');
    await run.close();
    expect(lettersOn(at(machine, name))).toBe('c');
  });

  test('that is lost twice, the second time at the very end, keeps the work', async () => {
    const { machine } = await project(['d.img']);
    writeFileSync(at(machine, 'd.rescued.img'), 'mine');
    const guest = await startLocally(machine);
    replace(at(machine, 'd.img'));
    await keepAndSave(guest, 'a');
    replace(at(machine, 'd.rescued-2.img'));
    await keep(guest, 'b');
    await guest.close();
    expect(guest.notices.at(-1)).toContain('d.rescued-3.img');
    expect(lettersOn(at(machine, 'd.rescued-3.img'))).toBe('b');
    expect(readFileSync(at(machine, 'd.rescued.img'), 'utf8')).toBe('mine');
    expect(readFileSync(at(machine, 'd.img')).equals(BLANK)).toBe(true);
  });

  test.each(['d.img', '../../images/d.img'])(
    '%s that is replaced just before a suspension is resumed',
    async (path) => {
      const { machine } = await project([path]);
      const [image, rescued] = [at(machine, path), at(machine, path.replace('d.img', 'd.rescued.img'))];
      await suspend(machine, () => (rmSync(image), writeFileSync(image, BLANK)));
      await expectToReach(machine, RESUME, 'st', rescued);
      await expect(startLocally(machine, loading('a'))).rejects.toThrow(`${image} was changed outside`);
      expect(readFileSync(image).equals(BLANK)).toBe(true);
      renameSync(rescued, image);
      await expectToReach(machine, RESUME, 'tu', image);
      await expectToReach(machine, loading('a'), 'ab', image);
    },
  );

  test.each([
    ['deleted', rmSync, 'd.rescued.img', /no such file; .* kept its work in .*d\.rescued\.img/],
    ['moved', (image) => renameSync(image, join(dirname(image), 'e.img')), 'e.img', /no such file$/m],
  ])('that is %s just before a suspension is resumed, and missed by a boot', async (_, displace, name, refusal) => {
    const { machine } = await project(['d.img']);
    await suspend(machine, () => displace(at(machine, 'd.img')));
    expect(await trente(['run', machine.file], { input: '?t!' })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('ram=s disk=s'),
    });
    expect(lettersOn(at(machine, name))).toBe('t');
    expect(await trente(['run', machine.file])).toMatchObject({ status: 1, stderr: expect.stringMatching(refusal) });
  });

  test('that another program overwrites in place is told of', async () => {
    const { machine } = await project(['d.img']);
    const guest = await startLocally(machine);
    await keep(guest, 'a');
    writeFileSync(at(machine, 'd.img'), Buffer.alloc(2 * MIB));
    await guest.close();
    expect(guest.notices).toEqual([expect.stringContaining(`Another program has changed ${at(machine, 'd.img')}`)]);
  });

  test('that is renamed takes its snapshots along', async () => {
    const { machine } = await project(['d.img']);
    await suspend(machine, () => renameSync(at(machine, 'd.img'), at(machine, 'e.img')));
    await expectBothToReach(await edit(machine, 'e.img'), at(machine, 'e.img'));
  });
});

test('a gzipped disk that is replaced serves a suspended guest in its old copy, and a boot in a new one', async () => {
  const { machine } = await project(['d.img.gz']);
  const replace = (byte) => writeFileSync(at(machine, 'd.img.gz'), gzipSync(Buffer.alloc(MIB, byte)));
  const copies = () => readdirSync(dirname(machine.file)).filter((name) => name.endsWith('.img'));
  await suspend(machine);
  const old = await imageOf(machine);
  replace('x');
  await expectToReach(machine, RESUME, 'st', old);
  replace('y');
  const run = startTrente(['run', machine.file, '--afresh']);
  await run.expect('ready');
  await run.close();
  expect(run.stderr).toContain(`stays in ${old}`);
  expect(
    copies()
      .map((name) => lettersOn(at(machine, name)))
      .sort(),
  ).toEqual(['t', 'y']);
  await expect(startLocally(machine, loading('a'))).rejects.toThrow('was changed outside');
  await expectToReach(machine, loading('a', true), 'ab', await imageOf(machine));
  expect(lettersOn(old)).toBe('t');
});
