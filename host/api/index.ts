import { resolve } from 'node:path';
import { withSomethingToBoot } from '../boot-choice';
import { terminalBuildOptions } from '../guest';
import { configure } from '../machine-config';
import type { MachineSettings } from '../machine-file';
import { checkSettings } from '../machine-file/check';
import { prepareMachine } from '../prepare';
import { openMachine } from './machine';
import type { Machine, MachineOptions, RestoreOptions } from './types';

export type { Machine, MachineEnd, MachineOptions, RestoreOptions, WaitOptions } from './types';

function settingsFrom(options: MachineOptions): MachineSettings {
  const { settings, faults } = checkSettings(options);
  if (!settings) throw new TypeError(faults.map(({ message }) => message).join('; '));
  if (settings.serial) throw new TypeError('"serial" is for machine files: use send and onConsole');
  return settings;
}

/** Makes a machine, which waits for `run`. The built-in Linux is built first if it is wanted and missing. */
export async function createMachine(options: MachineOptions = {}): Promise<Machine> {
  const settings = withSomethingToBoot(settingsFrom(options));
  const { onProgress } = terminalBuildOptions();
  return openMachine(await prepareMachine({ settings }, { onProgress }));
}

/** Makes a machine from a snapshot file, which is never changed. It waits for `run`. */
export async function restoreMachine(file: string, options: RestoreOptions = {}): Promise<Machine> {
  const config = configure({ settings: settingsFrom(options) });
  return openMachine({ ...config, snapshot: { kind: 'restore', file: resolve(file) } });
}
