/** The share beside a host that changes it. Expected results are those of POSIX. */
import fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Client, CONFINEMENTS } from './testing/client';

const [EPERM, ENOTEMPTY, ESTALE] = [1, 39, 116];
const [WRITE, BOTH, CREATE] = [1, 2, 0o100];
const SET = { mode: 1, size: 8 };

function stat(client: Client, fid: number) {
  const reply = client.call('getattr', fid, 0x7ff);
  if (typeof reply === 'number') return reply;
  return { mode: reply.readUInt32LE(21) & 0o777, links: reply.readUInt32LE(33), size: reply.readUInt32LE(49) };
}

/** As Linux does it: one fid stays with the name, and a copy of it is opened. */
function openAsLinux(client: Client, name: string, flags = 0) {
  const named = client.walk(name);
  stat(client, named);
  return { named, open: reopen(client, named, flags) };
}

let nextCopy = 1000;
function reopen(client: Client, named: number, flags = 0) {
  client.call('walk', named, ++nextCopy, []);
  client.call('lopen', nextCopy, flags);
  return nextCopy;
}

function replaceFolder(client: Client, name: string, away: (path: string) => void) {
  away(client.path(name));
  fs.mkdirSync(client.path(name));
  fs.writeFileSync(client.path(`${name}/file`), 'new');
}

const moveAway = (path: string) => fs.renameSync(path, `${path}.old`);
const WAYS_AWAY = [
  { how: 'renamed', away: moveAway },
  { how: 'removed', away: (path: string) => fs.rmSync(path, { recursive: true }) },
];

describe.each(CONFINEMENTS)('confined by $way', ({ confine }) => {
  test.each(WAYS_AWAY)('a folder that the host has $how and made anew is stale', ({ away }) => {
    const client = new Client({ confine });
    const [folder, listing, file] = [client.walk('dir'), client.open('dir'), client.walk('dir', 'file')];
    replaceFolder(client, 'dir', away);
    const replies = [
      client.call('unlinkat', folder, 'file', 0),
      client.call('walk', folder, 99, ['file']),
      client.call('readdir', listing, 0, 1000),
      client.call('mkdir', folder, 'new', 0o755),
      client.call('renameat', 0, 'file', folder, 'file'),
      client.call('setattr', folder, SET.mode, 0o700),
      client.call('lopen', file, WRITE),
      client.call('lcreate', folder, 'new', WRITE, 0o644),
    ];
    expect(replies).toEqual(replies.map(() => ESTALE));
    expect(client.read(reopen(client, client.walk('dir', 'file')))).toBe('new');
  });

  test("the host's umask has no say", () => {
    const client = new Client({ confine });
    const before = process.umask(0o077);
    onTestFinished(() => void process.umask(before));
    client.call('lcreate', client.walk(), 'made', WRITE, 0o666);
    client.call('mknod', 0, 'node', 0o10_0664);
    client.call('mkdir', 0, 'folder', 0o1777);
    const modes = ['made', 'node', 'folder'].map((name) => fs.statSync(client.path(name)).mode & 0o7777);
    expect(modes).toEqual([0o666, 0o664, 0o1777]);
  });
});

test('the top is stale too, until it is mounted again', () => {
  const client = new Client();
  replaceFolder(client, '.', moveAway);
  expect(client.call('unlinkat', 0, 'file', 0)).toBe(ESTALE);
  client.mount();
  expect(client.read(client.open('file'))).toBe('new');
});

test('a folder that comes back, or that the guest moves, is not stale', () => {
  const client = new Client();
  const [folder, file] = [client.walk('dir'), client.walk('file')];
  moveAway(client.path('dir'));
  fs.renameSync(client.path('dir.old'), client.path('dir'));
  client.call('renameat', 0, 'file', folder, 'moved');
  client.call('renameat', 0, 'dir', 0, 'other');
  expect([stat(client, folder), stat(client, file)]).toMatchObject([{ links: expect.any(Number) }, { size: 7 }]);
});

test('a folder that was replaced while the machine was saved is stale, and no other', () => {
  const client = new Client();
  fs.mkdirSync(client.path('kept'));
  const [replaced, kept] = [client.walk('dir'), client.walk('kept')];
  const saved = client.server.saveSession();
  replaceFolder(client, 'dir', moveAway);
  for (const save of [() => saved, () => client.server.saveSession()]) {
    client.server.loadSession(save());
    expect(client.call('unlinkat', replaced, 'file', 0)).toBe(ESTALE);
    expect(stat(client, kept)).toHaveProperty('mode');
  }
});

test('a session that was saved with no notes goes on, and notices changes from then on', () => {
  const client = new Client();
  // The top as fid 0, `dir` as fid 7, and `dir/file` open for reading as fid 8.
  const fids = ['00000000 01 0000 00', '07000000 01 0300 646972 00', '08000000 01 0800 6469722f66696c65 01 00000000'];
  client.server.loadSession(Buffer.from(`01 00000100 ${fids.join(' ')}`.replaceAll(' ', ''), 'hex'));
  expect(client.read(8)).toBe('content');
  replaceFolder(client, 'dir', moveAway);
  expect([client.call('unlinkat', 7, 'file', 0), client.read(8)]).toEqual([ESTALE, 'content']);
});

describe('an open file that was renamed over', () => {
  const byGuest = (client: Client) => client.call('renameat', 0, 'newer', 0, 'file');
  const byHost = (client: Client) => fs.renameSync(client.path('newer'), client.path('file'));
  const afterLoad = (client: Client) => (client.server.loadSession(client.server.saveSession()), byGuest(client));

  test.each(Object.entries({ byGuest, byHost, afterLoad }))('%s can be asked about and changed', (_, replace) => {
    const client = new Client();
    fs.writeFileSync(client.path('newer'), 'the newer one', { mode: 0o600 });
    const { named } = openAsLinux(client, 'file');
    replace(client);
    client.call('setattr', named, SET.mode, 0o711);
    expect(stat(client, named)).toEqual({ mode: 0o711, links: 0, size: 7 });
    expect(fs.statSync(client.path('file')).mode & 0o777).toBe(0o600);
  });

  test('by the host does not hide the new one from the next to open it', () => {
    const client = new Client();
    fs.writeFileSync(client.path('newer'), 'the newer one');
    const { named, open } = openAsLinux(client, 'file');
    byHost(client);
    expect([client.read(reopen(client, named)), client.read(open)]).toEqual(['the newer one', 'content']);
    expect(stat(client, named)).toMatchObject({ size: 13 });
  });
});

describe('while the host adds to a file', () => {
  const text = (client: Client) => fs.readFileSync(client.path('file'), 'utf8');

  test('a guest that only ever wrote at its end adds to it too, after a load as well', () => {
    const client = new Client();
    const { open } = openAsLinux(client, 'file', BOTH | CREATE);
    fs.appendFileSync(client.path('file'), ' host');
    client.call('write', open, 7, ' guest');
    client.server.loadSession(client.server.saveSession());
    fs.appendFileSync(client.path('file'), ' host');
    client.call('write', open, 13, ' guest');
    expect(text(client)).toBe('content host guest host guest');
  });

  test.each([
    ['has read', BOTH | CREATE, (client, fid) => client.read(fid)],
    ['has written elsewhere', BOTH | CREATE, (client, fid) => client.call('write', fid, 0, 'c')],
    ['has set its size', BOTH | CREATE, (client, fid) => client.call('setattr', fid, SET.size, 0, 0, 0, 7)],
    ['would not have created it', BOTH, () => {}],
    ['opened it to write alone', WRITE | CREATE, () => {}],
  ])('a guest that %s writes where it says', (_, flags, use) => {
    const client = new Client();
    const { open } = openAsLinux(client, 'file', flags);
    use(client, open);
    fs.appendFileSync(client.path('file'), ' host');
    client.call('write', open, 7, '!');
    expect(text(client)).toBe('content!host');
  });
});

describe('a snapshot that is loaded again, of a guest that was writing a file which it had made', () => {
  test.each([
    ['puts the same bytes in the same place', 'two ', 'one two three'],
    ['finishes a write that the file has a part of', 'tw', 'one two three'],
    ['overwrites nothing else', 'host ', 'one host two three'],
  ])('%s', (_, meanwhile, expected) => {
    const client = new Client();
    const fid = client.walk();
    client.call('lcreate', fid, 'made', BOTH | CREATE, 0o644);
    stat(client, fid);
    client.call('write', fid, 0, 'one ');
    const saved = client.server.saveSession();
    fs.appendFileSync(client.path('made'), meanwhile);
    client.server.loadSession(saved);
    client.server.loadSession(client.server.saveSession());
    client.call('write', fid, 4, 'two ');
    client.call('write', fid, 8, 'three');
    expect(fs.readFileSync(client.path('made'), 'utf8')).toBe(expected);
  });
});

describe("under Windows's rules", () => {
  /** It replaces no folder, nor a file that is open. */
  function windowsClient() {
    const rename = fs.renameSync;
    const spy = vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      if (fs.existsSync(to)) throw Object.assign(new Error('EPERM'), { code: 'EPERM' });
      rename(from, to);
    });
    onTestFinished(() => spy.mockRestore());
    return new Client({ platform: 'win32' });
  }

  test('an open file and an empty folder can be renamed over, and nothing is left behind', () => {
    const client = windowsClient();
    fs.writeFileSync(client.path('dir/file'), 'newer');
    const open = client.open('file');
    client.call('renameat', client.walk('dir'), 'file', 0, 'file');
    client.call('mkdir', 0, 'empty', 0o755);
    client.call('renameat', 0, 'dir', 0, 'empty');
    expect([client.read(open), client.read(client.open('file'))]).toEqual(['content', 'newer']);
    expect(fs.readdirSync(client.path('.'))).toEqual(['dir-link', 'empty', 'file', 'file-link', 'loose-link']);
  });

  test('a folder that holds something cannot', () => {
    const client = windowsClient();
    client.call('mkdir', 0, 'empty', 0o755);
    expect(client.call('renameat', 0, 'empty', 0, 'dir')).toBe(ENOTEMPTY);
  });

  test('a link that the host does not make is not permitted', () => {
    const client = new Client({ platform: 'win32' });
    const spy = vi.spyOn(fs, 'symlinkSync').mockImplementation(() => undefined);
    onTestFinished(() => spy.mockRestore());
    expect(client.call('symlink', 0, 'link', 'file')).toBe(EPERM);
  });
});
