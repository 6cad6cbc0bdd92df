import fs from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { isGuestLink } from '../storage/guest-links';
import { openLocked } from '../storage/lock';
import { openShare } from './shared-folder';
import { Client, survey } from './testing/client';

const EACCES = 13;
const [WRITE, TRUNCATE, REMOVE_FOLDER] = [1, 0o1000, 0x200];
const SET = { mode: 1, size: 8, mtime: 0x120 };

function put(client: Client, files: Record<string, string | object>) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(client.path(name)), { recursive: true });
    fs.writeFileSync(client.path(name), typeof content === 'string' ? content : JSON.stringify(content));
  }
}

function entry(client: Client, path: string): [folder: number, name: string] {
  const names = path.split('/');
  return [client.walk(...names.slice(0, -1)), names.at(-1)];
}

/** Every way to change a file that is there. */
function expectKept(client: Client, path: string) {
  const before = survey(client.outside);
  const walk = () => client.walk(...path.split('/'));
  const reading = walk();
  client.call('lopen', reading, 0);
  const replies = [
    ...[WRITE, TRUNCATE].map((flags) => client.call('lopen', walk(), flags)),
    ...Object.values(SET).flatMap((what) => [walk(), reading].map((fid) => client.call('setattr', fid, what))),
    client.call('lcreate', ...entry(client, path), WRITE, 0o644),
    client.call('link', 0, walk(), 'alias'),
    client.call('renameat', ...entry(client, path), 0, 'moved'),
    client.call('renameat', 0, 'file', ...entry(client, path)),
    client.call('unlinkat', ...entry(client, path), 0),
    client.call('remove', walk()),
  ];
  expect(replies, path).toEqual(replies.map(() => EACCES));
  expect(survey(client.outside)).toEqual(before);
  expect(client.read(reading)).toBe(fs.readFileSync(client.path(path), 'latin1').slice(0, 1000));
}

/** Every way to put something at a name that is free. */
function expectReserved(client: Client, path: string) {
  const replies = [
    client.call('lcreate', ...entry(client, path), WRITE, 0o644),
    client.call('mknod', ...entry(client, path), 0o10_0644),
    client.call('mkdir', ...entry(client, path), 0o755),
    client.call('symlink', ...entry(client, path), '../secret'),
    client.call('link', entry(client, path)[0], client.walk('file'), entry(client, path)[1]),
    client.call('renameat', 0, 'file-link', ...entry(client, path)),
  ];
  expect(replies, path).toEqual(replies.map(() => EACCES));
}

describe("the guest cannot change its run's own files", () => {
  test('by any of their names, though it can read them and work beside them', () => {
    const client = new Client({ guarded: (path) => ({ files: [path('dir/disk'), path('../secret')] }) });
    put(client, { 'dir/disk': 'data' });
    fs.linkSync(client.path('../secret'), client.path('hard'));
    for (const path of ['dir/disk', 'hard']) expectKept(client, path);
    client.call('write', client.open('file', WRITE), 0, 'changed');
    client.call('mkdir', client.walk('dir'), 'beside', 0o755);
    expect([client.read(client.open('file')), fs.existsSync(client.path('dir/beside'))]).toEqual(['changed', true]);
  });

  test('before they exist, nor what Trente will make beside them', () => {
    const client = new Client({ guarded: (path) => ({ files: [path('shot.png'), path('d.img.gz')] }) });
    const names = [
      'shot.png',
      'SHOT.PNG',
      'shot.png.trente-7-0123abcd.partial',
      'd.1c291ca3.img',
      'd.1c291ca3.img.partial',
    ];
    for (const name of [...names, '.d.img.gz.copies']) expectReserved(client, name);
  });

  test('by way of a folder or a link that leads to them', () => {
    const files = ['dir/file', 'dir-link/secret', 'later/disk'];
    const client = new Client({ guarded: (path) => ({ files: files.map(path) }) });
    const replies = [
      client.call('renameat', 0, 'dir', 0, 'moved'),
      client.call('setattr', client.walk('dir'), SET.mode, 0o500),
      client.call('unlinkat', 0, 'dir-link', 0),
      client.call('renameat', 0, 'file-link', 0, 'dir-link'),
      client.call('symlink', 0, 'later', '../private'),
      client.call('renameat', 0, 'loose-link', 0, 'later'),
    ];
    expect(replies).toEqual(replies.map(() => EACCES));
    client.call('mkdir', 0, 'later', 0o755);
    expectReserved(client, 'later/disk');
    expect(client.call('unlinkat', 0, 'later', REMOVE_FOLDER)).toBe(EACCES);
    expect(client.call('setattr', client.walk('dir'), SET.mode, 0o750)).toEqual(Buffer.of());
  });

  test('nor its store, where that is a link into the folder', () => {
    const client = new Client({ guarded: (path) => ({ machineFile: path('../own.json') }) });
    fs.symlinkSync(client.path('dir'), client.path('../own.snapshots'));
    expectKept(client, 'dir/file');
    expectReserved(client, 'dir/new');
  });

  test('nor a disk that is added to its machine file meanwhile', () => {
    const client = new Client({ guarded: (path) => ({ machineFile: path('../own.json') }) });
    put(client, { '../own.json': {}, disk: 'data' });
    client.call('mkdir', 0, 'first', 0o755);
    put(client, { '../own.json': { disks: [{ path: 'shared/disk' }] } });
    expectKept(client, 'disk');
  });
});

describe('the guest cannot change another machine', () => {
  test('that lies in the folder, whatever its file is called and wherever that leads', () => {
    const client = new Client();
    put(client, {
      'a/machine.json': { builtInLinux: 'disk', disks: [{ path: '../images/d.img' }], kernel: 'absent' },
      'a/root.img': 'root',
      'a/machine.snapshots/chunks/one': 'chunk',
      'images/d.img': 'data',
      'node_modules/b.json': '// Mine.\n{ "rom": "rom", "serial": { "bridges": [{ "kind": "file", "path": "log" }] }',
      'node_modules/rom': 'rom',
    });
    const kept = ['images/d.img', 'a/machine.json', 'a/root.img', 'a/machine.snapshots/chunks/one'];
    for (const path of [...kept, 'node_modules/b.json', 'node_modules/rom']) expectKept(client, path);
    for (const path of ['a/absent', 'a/vmlinux', 'a/nvram.bin', 'node_modules/log']) expectReserved(client, path);
    expect(client.call('renameat', 0, 'a', 0, 'moved')).toBe(EACCES);
  });

  test('that lies above the folder or in the library, and keeps a file here', () => {
    const client = new Client({ guarded: (path) => ({ library: path('../private') }) });
    put(client, {
      '../machine.json': { kernel: 'shared/kernel' },
      '../private/m/machine.json': { initrd: client.path('initrd') },
      kernel: 'kernel',
      initrd: 'initrd',
    });
    for (const path of ['kernel', 'initrd']) expectKept(client, path);
  });

  test('that runs with no file, on a disk in the folder', () => {
    const client = new Client();
    put(client, { disk: 'x'.repeat(512) });
    const descriptor = openLocked(client.path('disk'), fs.constants.O_RDWR, 'exclusive');
    onTestFinished(() => fs.closeSync(descriptor));
    expectKept(client, 'disk');
  });

  test('nor make one, nor a store for one', () => {
    const client = new Client();
    for (const name of ['machine.json', 'dir/Machine.JSON', 'any.snapshots']) expectReserved(client, name);
  });
});

test("another program's file is the guest's to change, though it has a key that a machine file has", () => {
  const client = new Client();
  const files = { 'a.json': { board: 'uno', sketch: 'a.ino' }, 'b.json': { name: 'b', kernel: 'file', seconds: 3 } };
  put(client, { ...files, 'mistyped.json': { name: 'm', kernel: 'k', cpu: '68030', memroy: 4 } });
  for (const name of [...Object.keys(files), 'file']) expect(client.call('unlinkat', 0, name, 0)).toEqual(Buffer.of());
  expect(client.call('unlinkat', 0, 'mistyped.json', 0)).toBe(EACCES);
});

test("Trente's own folders are guarded whole, unless the share lies inside one", () => {
  const client = new Client({ guarded: (path) => ({ folders: [path('dir'), path('..'), path('.')] }) });
  expectKept(client, 'dir/file');
  expectReserved(client, 'dir/new');
  client.call('mkdir', 0, 'new', 0o755);
  expect(fs.existsSync(client.path('new'))).toBe(true);
});

test('a link that the guest has made, moved or linked is known as its own, whatever times it sets', () => {
  const client = new Client();
  client.call('symlink', 0, 'made', '../private');
  client.call('setattr', client.walk('made'), SET.mtime, 0, 0, 0, 0, 0, 0, 1e9, 0);
  client.call('renameat', 0, 'file-link', 0, 'moved');
  client.call('link', 0, client.walk('loose-link'), 'linked');
  const names = ['made', 'moved', 'linked', 'dir-link'];
  expect(names.map((name) => isGuestLink(client.path(name)))).toEqual([true, true, true, false]);
  expect(Math.floor(fs.lstatSync(client.path('made')).mtimeMs / 1000)).toBe(1e9);
  expect(() => openShare({ path: client.path('made'), readOnly: false })).toThrow('a guest made the link');
});
