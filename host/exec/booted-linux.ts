import { existsSync } from 'node:fs';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { keyOf } from '../../guest/tools/files';
import manifest from '../../package.json';
import { ConsoleText } from '../api/console-text';
import { cacheFolder } from '../guest';
import type { MachineConfig } from '../machine-config';
import { SNAPSHOT_EXTENSION } from '../snapshots/format/file-manifest';
import { runInGuest } from './guest-command';
import { withMachine } from './with-machine';

const PROMPT = /# $/;
const KEPT_SNAPSHOTS = 8;
/** Another process may be writing a newer file, or about to read it. */
const IN_USE_MILLISECONDS = 10 * 60_000;
/** The next run may share another folder, so it mounts the share itself. */
const SETTLE = 'umount /mnt/host; [ ! -e /sys/class/net/eth0 ] || await-network';

function snapshotsFolder(): string {
  return cacheFolder('exec');
}

/** A kernel's path may stay while its content changes, so the image's version is part of the name. */
export function snapshotFileFor({ hardware, boot }: MachineConfig, linuxVersion: string): string {
  const key = keyOf(manifest.version, linuxVersion, hardware, boot.commandLine, SETTLE);
  return join(snapshotsFolder(), key + SNAPSHOT_EXTENSION);
}

async function removeOldSnapshots(): Promise<void> {
  const dated = [];
  for (const name of await readdir(snapshotsFolder())) {
    const path = join(snapshotsFolder(), name);
    const date = (await stat(path).catch(() => undefined))?.mtimeMs ?? 0;
    if (Date.now() - date > IN_USE_MILLISECONDS) dated.push({ path, date });
  }
  for (const { path } of dated.sort((a, b) => b.date - a.date).slice(KEPT_SNAPSHOTS)) await rm(path, { force: true });
}

/** Boots the machine until it is idle, and saves it, unless the file exists. Many processes may do so at once. */
export async function ensureSnapshot(file: string, config: MachineConfig, signal: AbortSignal): Promise<void> {
  if (existsSync(file)) return;
  await mkdir(snapshotsFolder(), { recursive: true });
  // Runs at every speed share the file, so none of them holds this boot back.
  await withMachine({ ...config, speed: undefined }, signal, async (machine, signal) => {
    const text = new ConsoleText();
    text.add(machine.serial.hub(0).history());
    machine.serial.hub(0).attach({ write: (bytes) => text.add(bytes) });
    await text.waitFor(PROMPT, Infinity);
    const status = await runInGuest(machine.agent, { folder: '/', words: ['sh', '-c', SETTLE] }, signal);
    if (status !== 0) throw new Error('The guest got no network address');
    await machine.request('saveSnapshotFile', file);
  });
  await removeOldSnapshots();
}
