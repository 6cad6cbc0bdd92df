import { rm } from 'node:fs/promises';
import { DEFAULT_BOARD } from '../../core/boards';
import { builtInCommandLine, type BuiltInLinux } from '../guest';
import { refreshMessage } from '../guest/agent-protocol';
import { configure, type MachineConfig } from '../machine-config';
import type { MachineSettings } from '../machine-file';
import type { RunningMachine } from '../running-machine';
import { ensureSnapshot, snapshotFileFor } from './booted-linux';
import { runInGuest, type GuestCommand } from './guest-command';
import { withMachine } from './with-machine';

const SHARE_FOLDER = '/mnt/host';
const HOME_FOLDER = '/root';

export type ExecSettings = Pick<
  MachineSettings,
  'cpu' | 'mmu' | 'fpu' | 'memory' | 'engine' | 'timing' | 'speed' | 'network' | 'share'
>;

export interface ExecCommand extends Omit<GuestCommand, 'folder'> {
  /** The guest is up, and the command is about to start. */
  onStart?(): void;
}

function configFor({ kernel, initrd }: BuiltInLinux, settings: ExecSettings): MachineConfig {
  const append = `${builtInCommandLine({ board: DEFAULT_BOARD, root: 'initrd' })} panic=-1`;
  return { ...configure({ settings: { ...settings, kernel, initrd, append, display: false } }), reboot: false };
}

async function wake(machine: RunningMachine, sharing: boolean, signal: AbortSignal): Promise<void> {
  await machine.tellAgent(refreshMessage());
  if (!sharing) return;
  const status = await runInGuest(machine.agent, { folder: '/', words: ['/usr/libexec/mount-share'] }, signal);
  if (status !== 0) throw new Error('The guest could not mount the shared folder');
}

/** Runs one command in a throw-away built-in Linux, resumed from a cached snapshot, and gives its exit status. */
export async function execInLinux(
  linux: BuiltInLinux,
  settings: ExecSettings,
  command: ExecCommand,
  signal: AbortSignal,
): Promise<number> {
  const config = configFor(linux, settings);
  const file = snapshotFileFor(config, linux.version);
  const sharing = config.share !== undefined;
  let resumed = false;
  const attempt = async (): Promise<number> => {
    await ensureSnapshot(file, config, signal);
    return withMachine({ ...config, snapshot: { kind: 'restore', file } }, signal, async (machine, signal) => {
      resumed = true;
      await wake(machine, sharing, signal);
      command.onStart?.();
      return runInGuest(machine.agent, { ...command, folder: sharing ? SHARE_FOLDER : HOME_FOLDER }, signal);
    });
  };
  return attempt().catch(async (error: unknown) => {
    if (resumed || !(error instanceof Error) || error.name !== 'SnapshotError') throw error;
    await rm(file, { force: true }); // It is only a cache, and this one is damaged.
    return attempt();
  });
}
