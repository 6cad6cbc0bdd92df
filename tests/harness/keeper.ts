import { copyFile, truncate, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { BoardName } from '../../core/machine';
import { createMachineFile, MACHINE_FILE_NAME, type MachineSettings } from '../../host/machine-file';
import { MIB } from '../../host/sizes';
import type { GuestConsole } from './guest-console';
import { compileBareMetal } from './programs';
import { scratchFolder } from './scratch';

export const COMPATIBILITY_FOLDER = new URL('../../host/snapshots/compatibility/', import.meta.url);

/** A folder with a machine that boots `compatibility/guest/keeper.c`, which tells what a snapshot has kept. */
export interface KeeperMachine {
  readonly folder: string;
  readonly file: string;
  readonly disk: string;
  readonly settings: MachineSettings;
}

const kernels = new Map<BoardName, Promise<string>>();

export async function createKeeper(given: MachineSettings = {}, diskBytes: number = MIB): Promise<KeeperMachine> {
  const { board = 'virt' } = given;
  const source = new URL(`guest/${board}.c`, COMPATIBILITY_FOLDER);
  const kernel = kernels.get(board) ?? compileBareMetal(source, ['-Os', '-s', '-Wa,-m68851']);
  kernels.set(board, kernel);
  const folder = scratchFolder();
  const [file, disk] = [MACHINE_FILE_NAME, 'disk.img'].map((name) => join(folder, name));
  const settings = { memory: '1M', display: false as const, kernel: 'keeper', disks: [{ path: 'disk.img' }], ...given };
  await copyFile(await kernel, join(folder, 'keeper'));
  await writeFile(disk, '');
  await truncate(disk, diskBytes);
  await createMachineFile(file, settings);
  return { folder, file, disk, settings };
}

export async function keep(guest: GuestConsole, letter: string): Promise<void> {
  guest.type(letter);
  await guest.expect(`kept ${letter}\r\n`);
}

/** The letter that the keeper finds everywhere, or else its whole report. */
export async function kept(guest: GuestConsole): Promise<string> {
  guest.type('?');
  const [, report] = await guest.expect(/(cpu=[^]*?)\r\n/);
  return /^cpu=(.) fpu=\1 mmu=\1 ram=\1 disk=\1$/.exec(report)?.[1] ?? report;
}
