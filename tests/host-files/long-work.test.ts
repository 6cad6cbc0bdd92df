/** Exports and imports that are watched, interrupted or killed. */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { spawn } from '@lydell/node-pty';
import { expect, test } from 'vitest';
import { KERNELS } from '../cli/programs';
import { until } from '../harness/serial';
import { commandFile, scratchFolder, startTrente, trente } from '../support';

/** It takes a second or so to pack. */
const DISK_BYTES = 48 << 20;

const origin = scratchFolder();
const snapshot = join(origin, 'large.trente-snapshot');
fs.writeFileSync(join(origin, 'disk'), randomBytes(DISK_BYTES));
await trente(
  ['run', '--kernel', KERNELS.sleeps, '-m', '4M', '--disk', 'disk', '--timeout', '0.1', '--save', snapshot],
  {
    cwd: origin,
  },
);

function filesIn(folder: string) {
  try {
    return fs.readdirSync(folder, { recursive: true }).map(String);
  } catch {
    return []; // A folder went while it was listed.
  }
}

/** Signals the command once it has begun on a file whose name fits. */
async function stop(args: string[], cwd: string, name: RegExp, signal: NodeJS.Signals) {
  const command = startTrente(args, { cwd, env: { TRENTE_HOME: cwd } });
  const isBegun = (file: string) => name.test(file) && fs.statSync(join(cwd, file), { throwIfNoEntry: false })?.size;
  await until(() => filesIn(cwd).some(isBegun));
  command.child.kill(signal);
  expect(await command.exited).toMatchObject({ status: null, stdout: '', stderr: '' });
}

test('Ctrl-C in an export leaves nothing, and keeps the file that was there', async () => {
  const cwd = scratchFolder();
  fs.writeFileSync(join(cwd, 'copy'), 'earlier');
  await stop(['snapshot', 'export', '--force', snapshot, 'copy'], cwd, /partial$/, 'SIGINT');
  expect([filesIn(cwd), fs.readFileSync(join(cwd, 'copy'), 'utf8')]).toEqual([['copy'], 'earlier']);
});

test('what a killed export leaves goes with the next write to that folder', async () => {
  const cwd = scratchFolder();
  await stop(['snapshot', 'export', snapshot, 'copy'], cwd, /partial$/, 'SIGKILL');
  expect(filesIn(cwd)).toEqual([expect.stringMatching(/partial$/)]);
  expect(await trente(['disk', 'export', snapshot, 'disk.img'], { cwd })).toMatchObject({ status: 0, stderr: '' });
  expect(filesIn(cwd)).toEqual(['disk.img']);
});

test('an interrupted import leaves no machine, and the next clears up after a killed one', async () => {
  const cwd = scratchFolder();
  const args = ['snapshot', 'import', '--new-machine', snapshot];
  await stop(args, cwd, /disk.*partial$/, 'SIGINT');
  expect(filesIn(cwd)).toEqual(['machines']);
  await stop(args, cwd, /disk.*partial$/, 'SIGKILL');
  expect(await trente(args, { env: { TRENTE_HOME: cwd } })).toMatchObject({ status: 0 });
  expect(fs.readdirSync(join(cwd, 'machines'))).toEqual(['large']);
  expect(filesIn(cwd).filter((file) => file.endsWith('.partial'))).toEqual([]);
});

test('an interrupted import into a store gives its space back', async () => {
  const cwd = scratchFolder();
  fs.writeFileSync(join(cwd, 'machine.json'), JSON.stringify({ kernel: KERNELS.sleeps }));
  await stop(['snapshot', 'import', '.', snapshot], cwd, /chunks.\w/, 'SIGTERM');
  expect(filesIn(cwd).filter((file) => /chunks.\w|partial$/.test(file))).toEqual([]);
});

test('an export is refused over its own source, and a snapshot over a disk', async () => {
  const cases = [
    [['disk', 'export', '--force', snapshot, snapshot], 'needs that file'],
    [['snapshot', 'export', '--force', snapshot, 'disk.img'], 'a disk image'],
  ] as const;
  fs.writeFileSync(join(origin, 'disk.img'), Buffer.alloc(512));
  for (const [args, reason] of cases)
    expect(await trente(args, { cwd: origin })).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
});

test.each([
  ['Exporting to copy', ['snapshot', 'export', snapshot, 'copy']],
  ['Importing', ['snapshot', 'import', '--new-machine', snapshot]],
])('a terminal shows "%s" with its progress, and then erases it', async (doing, args) => {
  const cwd = scratchFolder();
  const pty = spawn(process.execPath, [commandFile(), ...args], { cwd, env: { ...process.env, TRENTE_HOME: cwd } });
  let shown = '';
  pty.onData((text) => (shown += text));
  await new Promise((resolve) => pty.onExit(resolve));
  const [, ...lines] = shown.split('\r\x1b[K');
  expect(lines[0]).toMatch(new RegExp(`^${doing}.* \\(\\d+%\\)$`));
  expect(lines.at(-1)).not.toContain('%');
});
