import { linkSync, readFileSync, readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openDisk, openDisks } from './open-disk';
import { scratchFolder } from './testing/scratch-folder';

function file(name, content = Buffer.alloc(4096, 7)) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

async function open(path, readOnly = false, notify = undefined) {
  const disk = await openDisk({ path, readOnly }, notify);
  onTestFinished(() => disk.close());
  return disk;
}

function read(disk, offset, length) {
  const bytes = Buffer.alloc(length, 0xee);
  disk.read(offset, bytes);
  return [...bytes];
}

function marked(magic, at = 0) {
  const bytes = Buffer.alloc(4096);
  bytes.write(magic, at, 'latin1');
  return bytes;
}

describe('a raw image', () => {
  test.each(['a.img', 'a.hda', 'a'])('%s is written in place', async (name) => {
    const path = file(name);
    const disk = await open(path);
    disk.write(512, Uint8Array.of(1, 2));
    disk.flush();
    expect(read(disk, 511, 4)).toEqual([7, 1, 2, 7]);
    disk.close();
    expect([...readFileSync(path).subarray(511, 515)]).toEqual([7, 1, 2, 7]);
  });

  test('fills a last, partial sector with zeros', async () => {
    const disk = await open(file('a.img', Buffer.alloc(513, 7)));
    expect(disk.size).toBe(1024);
    expect(read(disk, 512, 2)).toEqual([7, 0]);
  });

  test('fails past its end, when it has shrunk, and once closed', async () => {
    const path = file('a.img');
    const disk = await open(path);
    expect(() => disk.write(4095, new Uint8Array(2))).toThrow('not on the disk');
    expect(() => read(disk, -1, 1)).toThrow('not on the disk');
    truncateSync(path, 1024);
    expect(() => read(disk, 2048, 512)).toThrow('shrunk');
    disk.close();
    expect(() => read(disk, 0, 1)).toThrow('closed');
  });

  test('an .iso is a read-only CD-ROM', async () => {
    const disk = await open(file('Install.ISO'));
    expect(disk).toMatchObject({ medium: 'cdrom', readOnly: true });
    expect(() => disk.write(0, new Uint8Array(1))).toThrow('read-only');
  });

  test('stays raw when a guest has written an archive onto it', async () => {
    expect(read(await open(file('a.img', marked('\x1f\x8b\x08'))), 0, 2)).toEqual([0x1f, 0x8b]);
  });

  test('tells of the work that a run has rescued beside it, unless that is attached too', async () => {
    const [path, notices] = [file('a.img'), []];
    const rescued = join(dirname(path), 'a.rescued-2.img');
    writeFileSync(rescued, 'work');
    for (const requests of [[{ path }], [{ path }, { path: rescued }]]) {
      for (const disk of await openDisks(requests, (notice) => notices.push(notice))) disk.close();
    }
    expect(notices).toEqual([expect.stringContaining(`${rescued} holds the work`)]);
  });

  test('names what is wrong with a path', async () => {
    await expect(open(join(scratchFolder(), 'gone.img'))).rejects.toThrow(/gone.img: there is no such file/);
    await expect(open(scratchFolder())).rejects.toThrow('it is a folder');
    await expect(open(file('a.img', Buffer.alloc(0)))).rejects.toThrow('the file is empty');
  });
});

describe('the lock', () => {
  test.each([
    { first: false, second: false },
    { first: false, second: true },
    { first: true, second: false },
  ])('refuses a second user (read-only: $first, then $second) until the first closes', async ({ first, second }) => {
    const path = file('a.img');
    const disk = await open(path, first);
    await expect(open(path, second)).rejects.toThrow('in use by another running machine');
    disk.close();
    expect((await open(path, second)).size).toBe(4096);
  });

  test('lets readers share', async () => {
    const path = file('a.img');
    await open(path, true);
    expect((await open(path, true)).size).toBe(4096);
  });

  test('knows a file by another name', async () => {
    const path = file('a.img');
    linkSync(path, `${path}.link`);
    await open(path);
    await expect(open(`${path}.link`)).rejects.toThrow('in use');
  });

  test('a list that fails holds nothing', async () => {
    const path = file('a.img');
    await expect(openDisks([{ path }, { path }])).rejects.toThrow('attached twice');
    expect((await open(path)).size).toBe(4096);
  });
});

describe('a gzipped image', () => {
  const content = Buffer.concat([Buffer.alloc(4096, 7), Buffer.alloc(8192)]);

  test('keeps the writes in a copy, and is never changed', async () => {
    const path = file('root.img.gz', gzipSync(content));
    const notices = [];
    const disk = await open(path, false, (notice) => notices.push(notice));
    expect(disk.size).toBe(content.length);
    disk.write(0, Uint8Array.of(9));
    await expect(open(path)).rejects.toThrow('in use');
    disk.close();
    expect(read(await open(path), 0, 2)).toEqual([9, 7]);
    expect(notices).toEqual([expect.stringContaining(disk.path)]);
    expect(readFileSync(path)).toEqual(gzipSync(content));
  });

  test('leaves no file when read-only', async () => {
    const path = file('cd.iso.gz', gzipSync(content));
    expect(await open(path)).toMatchObject({ medium: 'cdrom', size: content.length });
    expect(readdirSync(dirname(path))).toEqual(['cd.iso.gz']);
  });

  test('is refused when cut short', async () => {
    const path = file('root.img.gz', gzipSync(content).subarray(0, 30));
    await expect(open(path)).rejects.toThrow('gzip data is damaged');
    expect(readdirSync(dirname(path))).toEqual(['root.img.gz']);
  });

  test('is refused when it holds a container', async () => {
    await expect(open(file('a.qcow2.gz', gzipSync(marked('QFI\xfb\0\0\0\x03'))))).rejects.toThrow(
      'holds a qcow2 image',
    );
  });
});

test.each([
  [
    'cloud.img',
    marked('QFI\xfb\0\0\0\x03'),
    /a qcow2 image.*qemu-img convert -f qcow2 -O raw \S+cloud.img \S+cloud.raw$/,
  ],
  ['my disk.vmdk', marked('KDMV'), /a VMDK image.*-O raw ['"].*my disk.vmdk['"] /],
  ['a.vdi', marked('\x7f\x10\xda\xbe', 64), /a VDI image/],
  ['a.vhd', marked('conectix', 4096 - 512), /a VHD image.*-f vpc/],
  ['a.chd', marked('MComprHD'), /chdman extractraw/],
  ['a.img.xz', marked('\xfd7zXZ\0'), /xz -dc/],
])('%s is named, with the command that converts it', async (name, content, message) => {
  await expect(open(file(name, content))).rejects.toThrow(message);
});
