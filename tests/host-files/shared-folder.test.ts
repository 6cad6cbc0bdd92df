/** The built-in Linux and the host at work on one folder. */
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bootLinux, compile, scratchFolder } from '../support';

const folder = join(scratchFolder(), 'project');
const at = (name: string) => join(folder, name);
const text = (name: string) => fs.readFileSync(at(name), 'latin1');
fs.mkdirSync(folder);
fs.writeFileSync(at('own.json'), '{}');
fs.writeFileSync(at('mapping'), await compile(new URL('mapping.c', import.meta.url)), { mode: 0o755 });

const guest = await bootLinux({ file: at('own.json'), memory: '32M', share: { path: folder, readOnly: false } });
await guest.output('cd /mnt/host');

test('a shared mapping is written, the host is seen at once, and a file that is renamed over stays usable', async () => {
  fs.writeFileSync(at('mapped'), '.'.repeat(8192));
  guest.type('./mapping mapped\n');
  await guest.expect('synced kid!');
  expect(text('mapped').replace(/\.+/g, '.')).toBe('mine.kid!.');
  fs.writeFileSync(at('mapped'), `${'.'.repeat(100)}host`, { flag: 'r+' });
  guest.type('\n');
  await guest.expect('read host');
  await guest.expect('old: mode 751, size 8192, links 0');
  await guest.expectPrompt();
  expect(fs.statSync(at('mapped'))).toMatchObject({ mode: 0o10_0600, size: 0 });
});

test("the host's changes show at once, in a file that is open too", async () => {
  fs.writeFileSync(at('note'), 'one\n');
  expect(await guest.output('exec 3<note; cat note')).toBe('one');
  fs.writeFileSync(at('note'), 'two, longer\n');
  expect(await guest.output('cat note; stat -c %s note')).toBe('two, longer\n12');
  fs.writeFileSync(at('draft'), 'three\n');
  fs.renameSync(at('draft'), at('note'));
  expect(await guest.output('cat note; cat <&3; exec 3<&-')).toBe('three\ntwo, longer');
});

test.each(['new', 'old'])('both sides append to one %s log, and neither loses a line', async (log) => {
  if (log === 'old') fs.writeFileSync(at(log), '');
  await guest.output(`exec 3>>${log}; echo guest 1 >&3`);
  fs.appendFileSync(at(log), 'host 1\n');
  await guest.output(`echo guest 2 >&3; echo guest 3 >>${log}`);
  fs.appendFileSync(at(log), 'host 2\n');
  await guest.output('echo guest 4 >&3; exec 3>&-');
  expect(text(log)).toBe('guest 1\nhost 1\nguest 2\nguest 3\nhost 2\nguest 4\n');
});

test("the guest's umask alone counts, and a symbolic link can have a second name", async () => {
  await guest.output('(umask 0; touch open; mkdir all); ln -s open soft; ln soft hard');
  expect(['open', 'all'].map((name) => fs.statSync(at(name)).mode & 0o777)).toEqual([0o666, 0o777]);
  expect([fs.readlinkSync(at('hard')), fs.lstatSync(at('soft')).nlink]).toEqual(['open', 2]);
});

test("the machine's file and store are out of reach, and the user is told", async () => {
  await guest.machine.request('saveSnapshot', { name: 'kept' });
  const attempts = ['echo x >own.json', 'mv own.snapshots away', 'ln -s / own.snapshots/new', 'rm own.snapshots/lock'];
  for (const attempt of attempts) expect((await guest.run(attempt)).output).toContain('Permission denied');
  expect(text('own.json')).toBe('{}');
  expect(guest.notices.filter((notice) => notice.includes('may not change'))).toHaveLength(1);
});

test('a working folder that the host has replaced is stale, after a load too, until it is entered again', async () => {
  await guest.output('mkdir build; cd build; touch old');
  await guest.machine.request('saveSnapshot', { name: 'in build' });
  fs.renameSync(at('build'), at('build.old'));
  fs.mkdirSync(at('build'));
  fs.writeFileSync(at('build/new'), 'precious');
  expect((await guest.run('rm * new')).output).toContain('Stale file handle');
  await guest.machine.request('loadSnapshot', { snapshot: 'in build' });
  expect((await guest.run('rm * new')).output).toContain('Stale file handle');
  expect(await guest.output('cd ..; cd build; ls | cat; cd ..')).toBe('new');
});

test('the whole folder, once replaced, can be mounted again', async () => {
  fs.renameSync(folder, `${folder}.old`);
  fs.mkdirSync(folder);
  fs.writeFileSync(at('new'), 'precious');
  try {
    expect((await guest.run('rm new')).output).toContain('Stale file handle');
    expect(await guest.output('cd; umount /mnt/host; /usr/libexec/mount-share; cat /mnt/host/new')).toBe('precious');
  } finally {
    fs.rmSync(folder, { recursive: true });
    fs.renameSync(`${folder}.old`, folder);
  }
});
