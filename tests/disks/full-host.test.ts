import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { workerFile } from '../../host/paths';
import { createKeeper, keep, keepAndSave, kept, lettersOn, load, restore, start } from '../snapshots/support/keeper';
import { scratchFolder, startTrente, trente } from '../support';

const PRELOAD = fileURLToPath(new URL('support/full-host.cjs', import.meta.url));
const PATIENTLY = { timeout: 60_000 };

vi.mock('../../host/workers', () => ({
  takeWorker: () => new Worker(workerFile(), { execArgv: ['--require', PRELOAD] }),
}));

/** A folder that the test can fill and empty, for the workers and the commands that it starts. */
function smallFolder() {
  const [folder, flag] = [scratchFolder(), join(scratchFolder(), 'full')];
  vi.stubEnv('FULL_FLAG', flag).stubEnv('FULL_FOLDER', folder).stubEnv('NODE_OPTIONS', `--require "${PRELOAD}"`);
  onTestFinished(() => void vi.unstubAllEnvs());
  return { folder, fill: () => writeFileSync(flag, ''), empty: () => rmSync(flag) };
}

async function keeperIn(folder, settings = {}) {
  const disk = join(folder, 'disk.img');
  const machine = await createKeeper({ ...settings, disks: [{ path: disk }] });
  renameSync(machine.disk, disk);
  return { ...machine, disk };
}

async function pausedFor(guest, place) {
  await expect.poll(() => guest.machine.status, PATIENTLY).toMatchObject({ phase: 'paused', waitingForRoom: place });
}

describe.runIf(process.platform === 'linux')('when the host has no room', () => {
  test.each(['virt', 'mvme147'])('a guest on %s stands still, and goes on once there is room', async (board) => {
    const small = smallFolder();
    const machine = await keeperIn(small.folder, { board });
    const guest = await start(machine);
    await keep(guest, 'a');
    for (const letter of 'bc') {
      small.fill();
      guest.type(letter);
      await pausedFor(guest, machine.disk);
      const hash = await guest.stateHash();
      await guest.machine.request('resume');
      await pausedFor(guest, machine.disk);
      expect(await guest.stateHash()).toBe(hash);
      expect(guest.text).not.toContain(`kept ${letter}`);
      small.empty();
      await guest.expect(`kept ${letter}`);
      expect(lettersOn(machine.disk)).toBe(letter);
    }
    expect(guest.text).not.toContain('I/O error');
    expect(guest.machine.status.waitingForRoom).toBeUndefined();
    const told = [expect.stringContaining(`no space left for ${machine.disk}`), expect.stringContaining('room again')];
    expect(guest.notices).toEqual([...told, ...told]);
  });

  test('a save has the write that waits, a load is refused, and a suspension resumes later', async () => {
    const small = smallFolder();
    const machine = await keeperIn(small.folder);
    const guest = await start(machine);
    await keepAndSave(guest, 'a');
    small.fill();
    guest.type('b');
    await pausedFor(guest, machine.disk);
    await expect(load(guest, 'a')).rejects.toThrow(`no space left for ${machine.disk}`);
    await guest.machine.request('saveSnapshot', { name: 'waiting' });
    await guest.machine.request('saveSnapshot', { kind: 'suspend' });
    await guest.close();
    expect(lettersOn(machine.disk)).toBe('a');

    const stillFull = await start(machine, { kind: 'resume' });
    await pausedFor(stillFull, machine.disk);
    await stillFull.machine.request('saveSnapshot', { kind: 'suspend' });
    await stillFull.close();

    small.empty();
    const resumed = await start(machine, { kind: 'resume' });
    expect(await kept(resumed)).toBe('b');
    expect(lettersOn(machine.disk)).toBe('b');
    await keep(resumed, 'c');
    await load(resumed, 'waiting');
    expect(await kept(resumed)).toBe('b');
  });

  test('the command names the file, and a signal ends it with a save that lacks nothing', async () => {
    const small = smallFolder();
    const machine = await keeperIn(small.folder);
    const file = join(scratchFolder(), 'saved');
    const run = startTrente(['run', machine.file, '--save', file]);
    await keep(run, 'a');
    small.fill();
    run.type('b');
    await expect.poll(() => run.stderr, PATIENTLY).toContain(`no space left for ${machine.disk}`);
    run.child.kill('SIGTERM');
    expect(await run.exited).toMatchObject({ status: 143, stderr: expect.stringContaining('still no room') });
    expect(await kept(await restore(file))).toBe('b');

    const timed = await trente(['run', machine.file, '--afresh', '--timeout', '1'], { input: 'c' });
    expect(timed.status).toBe(124);
    expect(lettersOn(machine.disk)).toBe('a');
  });

  test('for a temporary disk, the folder is named', async () => {
    const file = join(scratchFolder(), 'saved');
    const small = smallFolder();
    const first = await start(await createKeeper());
    await keep(first, 'a');
    await first.machine.request('saveSnapshotFile', file);
    const env = { TMPDIR: small.folder };
    const run = startTrente(['run', '--restore', file], { env });
    expect(await kept(run)).toBe('a');
    small.fill();
    run.type('b');
    await expect.poll(() => run.stderr, PATIENTLY).toContain(`the temporary disks in ${small.folder}`);
    expect(await trente(['run', '--restore', file], { env })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`no space left on device for a temporary disk in ${small.folder}`),
    });
    small.empty();
    expect(await kept(run)).toBe('b');
  });
});
