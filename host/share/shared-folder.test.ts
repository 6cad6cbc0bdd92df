import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MAX_FIDS, MAX_OPEN_FILES } from './session';
import { childOf, TOP } from './share-path';
import { openShare } from './shared-folder';
import { Client, CONFINEMENTS, encode, survey } from './testing/client';

const [EPERM, ENOENT, EBADF, EEXIST, EINVAL, ENFILE, EMFILE, EROFS, ELOOP] = [1, 2, 9, 17, 22, 23, 24, 30, 40];
const [EPROTO, EMSGSIZE, ENOTSUP, ESTALE] = [71, 90, 95, 116];
const [WRITE, TRUNCATE] = [1, 0o1000];
const SET = { mode: 1, size: 8, mtime: 0x120 };

describe.each(CONFINEMENTS)('confined by $way, the guest', ({ confine }) => {
  test('finds the top above the top', () => {
    const client = new Client({ confine });
    expect(client.list(client.open('..'), 0, 1000)).toEqual([
      '.',
      '..',
      'dir',
      'dir-link',
      'file',
      'file-link',
      'loose-link',
    ]);
    expect(client.call('lopen', client.walk('dir', '..', '..', 'secret'), 0)).toBe(EBADF);
  });

  test.each(['..', '.', '', '../new', '/new', 'dir/new', 'a\0b'])('cannot make or move a file to %j', (name) => {
    const client = new Client({ confine });
    expect([
      client.call('lcreate', client.walk(), name, WRITE, 0o644),
      client.call('mkdir', 0, name, 0o755),
      client.call('symlink', 0, name, 'x'),
      client.call('link', 0, client.walk('file'), name),
      client.call('renameat', 0, 'file', 0, name),
      client.call('renameat', 0, name, 0, 'new'),
      client.call('unlinkat', 0, name),
    ]).toEqual(Array(7).fill(EINVAL));
  });

  test('can read a symbolic link, but do nothing through it', () => {
    const client = new Client({ confine });
    const before = survey(client.outside, 'shared');
    const [file, folder] = [client.walk('file-link'), client.walk('dir-link')];
    expect(client.call('readlink', file).toString()).toContain('../secret');
    client.call('setattr', file, SET.mtime);
    expect([
      client.call('lopen', file, 0),
      client.call('setattr', file, SET.size),
      client.call('walk', folder, 99, ['secret']),
      client.call('lcreate', folder, 'new', WRITE, 0o644),
      client.call('lcreate', client.walk(), 'loose-link', WRITE, 0o644),
      client.call('renameat', 0, 'file', folder, 'new'),
      client.call('renameat', folder, 'secret', 0, 'new'),
      client.call('unlinkat', folder, 'secret'),
      client.call('setattr', file, SET.mode, 0o777),
      client.call('mkdir', 0, 'loose-link', 0o755),
    ]).toEqual([...Array(8).fill(ELOOP), EPERM, EEXIST]);
    client.call('link', 0, file, 'new');
    expect(fs.readlinkSync(client.path('new'))).toBe('../secret');
    expect(survey(client.outside, 'shared')).toEqual(before);
  });

  test('gains nothing when a link takes the place of a folder that it holds', () => {
    const client = new Client({ confine });
    fs.writeFileSync(client.path('dir/secret'), 'harmless');
    const [moved, held] = [client.walk('dir', 'secret'), client.walk('dir', 'secret')];
    client.call('renameat', 0, 'dir', 0, 'moved');
    client.call('symlink', 0, 'dir', '../private');
    client.call('lopen', moved, 0);
    fs.renameSync(client.path('moved'), client.path('elsewhere'));
    fs.symlinkSync('../private', client.path('moved'));
    expect([client.read(moved), client.call('lopen', held, 0)]).toEqual(['harmless', ESTALE]);
  });

  test('makes no device or set-uid file, changes none, and opens no pipe', () => {
    const client = new Client({ confine });
    execFileSync('mkfifo', [client.path('pipe')]);
    fs.chmodSync(client.path('file'), 0o4755);
    const refused = [0o02_0666, 0o06_0666, 0o01_0666].map((mode) => client.call('mknod', 0, 'device', mode, 1, 3));
    refused.push(client.call('lopen', client.walk('pipe'), 0), client.call('link', 0, client.walk('file'), 'again'));
    expect(refused).toEqual(Array(5).fill(EPERM));
    client.call('lcreate', client.walk(), 'new', WRITE, 0o6700);
    client.call('setattr', client.walk('dir', 'file'), SET.mode, 0o6700);
    client.call('write', client.open('file', WRITE), 0, 'x');
    const modes = ['new', 'dir/file', 'file'].map((name) => fs.statSync(client.path(name)).mode & 0o7777);
    expect(modes).toEqual([0o700, 0o700, 0o755]);
  });
});

test('a read-only folder refuses every change', () => {
  const client = new Client({ readOnly: true });
  const before = survey(client.outside);
  const [file, open] = [client.walk('file'), client.open('file')];
  const replies = [
    ...[WRITE, 2, 3, TRUNCATE].map((flags) => client.call('lopen', file, flags)),
    ...Object.values(SET).map((what) => client.call('setattr', open, what)),
    client.call('write', open, 0, 'x'),
    client.call('lcreate', client.walk(), 'new', 0, 0o644),
    client.call('mknod', 0, 'new', 0o10_0644),
    client.call('mkdir', 0, 'new', 0o755),
    client.call('symlink', 0, 'new', 'x'),
    client.call('link', 0, file, 'new'),
    client.call('rename', file, 0, 'new'),
    client.call('unlinkat', 0, 'file'),
    client.call('remove', file),
  ];
  expect([replies, client.read(open), survey(client.outside)]).toEqual([replies.map(() => EROFS), 'content', before]);
});

test.each(['a\\b', 'c:', 'file:stream', '.. ', 'NUL', 'com1.txt'])(
  'Windows would misread %j, so it is refused there',
  (name) => {
    expect(() => childOf(TOP, name, 'win32')).toThrow('EINVAL');
    expect(childOf(TOP, name, 'linux')).toBe(name);
  },
);

test('a malformed message gets an error, and has no effect', () => {
  const client = new Client();
  const errorFor = (message: Buffer) => Buffer.from(client.server.answer(message, 100)).readUInt32LE(7);
  const whole = encode('mkdir', [0, 'new', 0o755, 0]);
  for (let length = 0; length < whole.length; length++) {
    const short = Buffer.from(whole.subarray(0, length));
    expect(errorFor(short)).toBe(EPROTO);
    expect(errorFor(short.fill(length, 0, Math.min(length, 1)))).toBe(EPROTO);
  }
  expect(fs.existsSync(client.path('new'))).toBe(false);
  expect([client.call('xattrwalk', 0, 1, ''), client.call('clunk', 77)]).toEqual([ENOTSUP, EBADF]);
  expect(client.call('write', client.open('file', WRITE), 0, 'x'.repeat(65_536))).toBe(EMSGSIZE);
});

test('open files and handles are capped, and closing one makes room', () => {
  const client = new Client();
  const fids = Array.from({ length: MAX_OPEN_FILES }, () => client.open('file'));
  const next = client.walk('file');
  expect(client.call('lopen', next, 0)).toBe(EMFILE);
  client.call('clunk', fids[0]);
  client.call('lopen', next, 0);
  expect(client.read(next)).toBe('content');
  for (let count = MAX_OPEN_FILES + 1; count < MAX_FIDS; count++) client.walk();
  expect(client.call('walk', 0, 1e6, [])).toBe(ENFILE);
});

test('an open file outlives its name', () => {
  const client = new Client();
  const fid = client.open('file');
  client.call('renameat', client.walk('dir'), 'file', 0, 'file');
  fs.writeFileSync(client.path('file'), 'newer');
  expect(client.read(fid)).toBe('content');
});

describe('a saved session', () => {
  test('goes on with its files and listings in another folder, under the rules of that one', () => {
    const first = new Client();
    const [reading, writing, listing] = [first.open('file'), first.open('file', WRITE), first.open('.')];
    expect(first.list(listing, 0, 80)).toEqual(['.', '..', 'dir']);
    const second = new Client({ readOnly: true });
    second.server.loadSession(first.server.saveSession());
    expect([second.read(reading), second.call('write', writing, 0, 'x')]).toEqual(['content', EROFS]);
    expect(second.list(listing, 3, 1000)).toEqual(['dir-link', 'file', 'file-link', 'loose-link']);
  });

  test('finds no files where no folder is given', () => {
    const client = new Client();
    const [fid, server] = [client.open('file'), openShare(undefined)];
    server.loadSession(client.server.saveSession());
    expect(server.answer(encode('read', [fid, 0, 10]), 100)[7]).toBe(ENOENT);
  });

  test('is refused if it names a file outside', () => {
    const client = new Client();
    client.walk('dir', 'file');
    const saved = Buffer.from(client.server.saveSession());
    expect(client.server.acceptsSession(saved)).toBe(true);
    saved.write('../secre', saved.indexOf('dir/file'));
    expect(client.server.acceptsSession(saved)).toBe(false);
  });
});
