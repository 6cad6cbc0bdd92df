import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder } from '../disks/testing/scratch-folder';
import { rescue } from '../rescue';
import { claim } from './door';
import { openDraft } from './drafts';
import { markIfLink } from './guest-links';
import { openLocked } from './lock';
import { replaceFile } from './place-file';
import { readSmallFile } from './read-file';
import { claimStream } from './stream';

function folderWith(files: Record<string, string | Uint8Array> = {}) {
  const folder = fs.realpathSync(scratchFolder());
  const at = (name = '') => join(folder, name);
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(join(at(name), '..'), { recursive: true });
    fs.writeFileSync(at(name), content);
  }
  return { at, text: (name: string) => fs.readFileSync(at(name), 'latin1') };
}

function guestLink(text: string, link: string) {
  fs.symlinkSync(text, link);
  markIfLink(link);
}

function sectorsWith(magic: string, at: number) {
  const bytes = Buffer.alloc(128 * 512, 'x');
  bytes.write(magic, at, 'latin1');
  return bytes;
}

const WAYS = [
  { way: 'a whole file', pass: (path, door = {}) => claim(path, door) },
  { way: 'a stream', pass: (path, door = {}) => claimStream(path, door).close() },
];

describe.each(WAYS)('the door refuses $way', ({ pass }) => {
  test('over an input, by any of its names, and before it exists', () => {
    const { at } = folderWith({ input: 'x' });
    fs.linkSync(at('input'), at('hard'));
    fs.symlinkSync('input', at('soft'));
    fs.symlinkSync('.', at('here'));
    const door = { inputs: [at('input'), at('later')] };
    for (const name of ['input', 'hard', 'soft', 'here/input', 'later', 'here/later'])
      expect(() => pass(at(name), door), name).toThrow('the machine needs that file');
  });

  test('over the snapshot that was restored, or another output', () => {
    const { at } = folderWith({ a: 'PK\x03\x04' });
    expect(() => pass(at('a'), { restored: at('a') })).toThrow('the machine needs that file');
    expect(() => pass(at('b'), { outputs: [at('b'), at('b')] })).toThrow('another output');
  });

  test.each(['shared', 'exclusive'] as const)('over a file under a %s lock', (kind) => {
    const { at } = folderWith({ busy: 'x' });
    const descriptor = openLocked(at('busy'), fs.constants.O_RDONLY, kind);
    onTestFinished(() => fs.closeSync(descriptor));
    expect(() => pass(at('busy'))).toThrow('in use by a running machine');
  });

  test.each([
    ['blank', Buffer.alloc(4096), 'a disk image'],
    ['ext2', sectorsWith('\x53\xef', 1080), 'a disk image'],
    ['disc', sectorsWith('CD001', 0x8001), 'a disk image'],
    ['any.img', sectorsWith('', 0), 'a disk image'],
    ['any.img.gz', gzipSync('x'), 'a disk image'],
    ['machine.json', '{ broken', 'a machine file'],
    ['other.json', '// Mine.\n{ "kernel": "k", }', 'a machine file'],
    ['wide', Buffer.from('\ufeff{ "disks": [] }', 'utf16le'), 'a machine file'],
    ['vmlinux', '\x7fELF', 'a kernel'],
    ['m.snapshots/lock', '', "a machine's snapshots"],
  ])('over %s', (name, content, reason) => {
    const { at } = folderWith({ [name]: content });
    expect(() => pass(at(name))).toThrow(reason);
    expect(fs.readFileSync(at(name))).toEqual(Buffer.from(content));
  });

  test("through a guest's link, even where nothing is shared now", () => {
    const { at } = folderWith({ 'outside/file': 'precious' });
    guestLink('outside/file', at('out'));
    guestLink('outside', at('folder'));
    guestLink('outside/new', at('loose'));
    fs.symlinkSync('out', at('own'));
    for (const name of ['out', 'folder/file', 'folder/new', 'loose', 'own'])
      expect(() => pass(at(name)), name).toThrow('a guest made the link');
  });

  test('through any link that leads out of the shared folder', () => {
    const { at } = folderWith({ outside: 'precious', 'share/inside': '' });
    fs.symlinkSync('../outside', at('share/out'));
    fs.symlinkSync('inside', at('share/in'));
    expect(() => pass(at('share/out'), { share: at('share') })).toThrow('leads out of the shared folder');
    expect(() => pass(at('share/in'), { share: at('share') })).not.toThrow();
  });
});

describe('a claim', () => {
  test("replaces an earlier output through the user's link, and keeps its permissions", async () => {
    const { at, text } = folderWith({ 'state.img': sectorsWith('PK\x03\x04', 0) });
    fs.chmodSync(at('state.img'), 0o600);
    fs.symlinkSync('state.img', at('link'));
    await claim(at('link'), { restored: at('state.img') }, 'snapshot').write('new');
    expect([text('state.img'), fs.statSync(at('state.img')).mode & 0o777]).toEqual(['new', 0o600]);
    expect(fs.readdirSync(at())).toEqual(['link', 'state.img']);
  });

  test('is not led away by a link that comes later', async () => {
    const { at, text } = folderWith({ 'outside/shot': 'precious', 'out/other': '' });
    const [file, inFolder] = [claim(at('shot')), claim(at('out/shot'))];
    fs.symlinkSync('outside/shot', at('shot'));
    fs.renameSync(at('out'), at('moved'));
    fs.symlinkSync('outside', at('out'));
    await file.write('picture');
    await expect(inFolder.write('picture')).rejects.toThrow('replaced by a link');
    expect([text('shot'), text('outside/shot')]).toEqual(['picture', 'precious']);
  });

  test('spares a disk that comes later', async () => {
    const { at } = folderWith();
    const place = claim(at('later'));
    fs.writeFileSync(at('later'), Buffer.alloc(1024));
    await expect(place.write('picture')).rejects.toThrow('a disk image');
  });

  test('takes the longest name', async () => {
    const { at, text } = folderWith();
    await claim(at('n'.repeat(255))).write('x');
    expect(text('n'.repeat(255))).toBe('x');
  });

  test('sweeps the drafts of writers that were killed, and no others', () => {
    const { pid: gone } = spawnSync('true');
    const [killed, elsewhere] = ['killed', 'elsewhere'].map((name) => `${name}.trente-${gone}-0123abcd.partial`);
    const { at } = folderWith({ 'download.partial': 'x', [killed]: '', [elsewhere]: 'x' });
    const [live, forgotten] = [openDraft(at(), 'live', 'brief'), openDraft(at(), 'forgotten', 'brief')];
    fs.utimesSync(forgotten.path, 0, 0);
    const descriptors = [live.descriptor, forgotten.descriptor, openLocked(at(elsewhere), 0, 'shared')];
    onTestFinished(() => descriptors.forEach((descriptor) => fs.closeSync(descriptor)));
    claim(at('new'));
    expect(fs.readdirSync(at()).map(at)).toEqual([at('download.partial'), at(elsewhere), live.path]);
  });
});

describe('a stream', () => {
  test('leaves all as it was until it begins', () => {
    const { at, text } = folderWith({ log: 'old' });
    for (const name of ['log', 'new']) claimStream(at(name), {}).close();
    expect([fs.readdirSync(at()), text('log')]).toEqual([['log'], 'old']);
    const stream = claimStream(at('log'), {});
    stream.begin();
    fs.writeSync(stream.descriptor, 'n');
    stream.begin();
    stream.close();
    expect(text('log')).toBe('n');
  });

  test('keeps out all others but those that add to it', () => {
    const { at } = folderWith();
    const stream = claimStream(at('log'), {});
    onTestFinished(() => stream.close());
    expect(() => claimStream(at('log'), {})).toThrow('in use');
    expect(() => claim(at('log'))).toThrow('in use');
    claimStream(at('log'), {}, { append: true }).close();
    expect(fs.existsSync(at('log'))).toBe(true);
  });

  test('may be a pipe', () => {
    const { at } = folderWith();
    execFileSync('mkfifo', [at('pipe')]);
    const reader = fs.openSync(at('pipe'), fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
    const stream = claimStream(at('pipe'), {});
    stream.begin();
    fs.writeSync(stream.descriptor, 'x');
    stream.close();
    expect(fs.readFileSync(reader, 'utf8')).toBe('x');
    fs.closeSync(reader);
  });
});

test("a guest's link is read only if it leads beside or below itself, and never written through", async () => {
  const { at } = folderWith({ secret: 'secret', 'share/out/kernel': 'kernel' });
  guestLink('out/kernel', at('share/near'));
  guestLink('../secret', at('share/far'));
  fs.symlinkSync('../secret', at('share/own'));
  guestLink('own', at('share/roundabout'));
  const read = (name) => readSmallFile(at(`share/${name}`), 100).then(String, ({ message }) => message.slice(0, 12));
  expect(await Promise.all(['near', 'own', 'far', 'roundabout'].map(read))).toEqual([
    'kernel',
    'secret',
    'a guest made',
    'a guest made',
  ]);
  await expect(replaceFile(at('share/near'), 'x')).rejects.toThrow('a guest made the link');
});

test('a file that cannot be written at its target is rescued, and the failure is kept', async () => {
  const { at } = folderWith();
  vi.stubEnv('TRENTE_HOME', at('home'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const path = await rescue(at('gone/a.snap'), {}, 'snapshot', async (to) => claim(to).write('x'));
  expect(path).toMatch(/home.rescued.a-\w{8}\.snap$/);
  expect(fs.readFileSync(path, 'utf8')).toBe('x');
});
