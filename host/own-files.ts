/** Which files are a machine's own. */
import { statSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { parse } from 'jsonc-parser';
import type { MachineConfig } from './machine-config';
import { isMachineKey } from './machine-file/keys';
import { LARGEST_FILE } from './machine-file/limits';
import { decodeText } from './machine-file/text';
import type { Door } from './storage/door';
import { readBounded } from './storage/read-file';
import { describesMachine, MACHINE_FILE_NAME } from './storage/recognise';

export const NVRAM_FILE = 'nvram.bin';
/** Of a machine file's keys, fewer than this part are mistakes. */
const MOST_UNKNOWN_KEYS = 1 / 3;

/** All are absolute. */
export interface NamedFiles {
  readonly inputs: readonly string[];
  /** Logs, and links to pseudo-terminals. */
  readonly outputs: readonly string[];
  readonly share?: string;
}

/** What a machine on the built-in Linux keeps beside its file. With a kernel of its own, no newer one can break it. */
export function builtInFilesOf(file: string): Record<'kernel' | 'spareKernel' | 'rootDisk', string> {
  const prefix = basename(file) === MACHINE_FILE_NAME ? '' : `${basename(file, extname(file))}.`;
  const beside = (name: string): string => join(dirname(file), prefix + name);
  // The spare name serves where the user has a `vmlinux` of their own.
  return { kernel: beside('vmlinux'), spareKernel: beside('vmlinux.built-in'), rootDisk: beside('root.img') };
}

/** A machine file and all that it names now. It is read leniently: a machine with a mistake in its file still has disks. */
export function filesOfMachine(file: string): NamedFiles {
  const settings = readLeniently(file);
  const located = (paths: unknown[]): string[] =>
    paths.flatMap((path) => (typeof path === 'string' && /^[^\0]+$/.test(path) ? resolve(dirname(file), path) : []));
  const images = ['kernel', 'initrd', 'rom'].map((key) => valueAt(settings, key));
  const disks = listAt(settings, 'disks').map((disk) => valueAt(disk, 'path'));
  const builtIn = valueAt(settings, 'builtInLinux') === undefined ? [] : Object.values(builtInFilesOf(file));
  const bridged = listAt(valueAt(settings, 'serial'), 'bridges').map((bridge) =>
    valueAt(bridge, valueAt(bridge, 'kind') === 'file' ? 'path' : 'link'),
  );
  return {
    inputs: [file, ...located([...images, ...disks, ...builtIn, NVRAM_FILE])],
    outputs: located(bridged),
    share: located([valueAt(valueAt(settings, 'share'), 'path')]).at(0),
  };
}

/** For a file whose name does not tell. */
export function readsAsMachine(file: string): boolean {
  try {
    if (!statSync(file).isFile()) return false;
    return describesMachine(readBounded(file, LARGEST_FILE)?.toString('latin1') ?? '') && hasMachineKeys(file);
  } catch {
    return false;
  }
}

/** Other programs' files have a `board` or a `kernel` too, but among keys of their own. */
function hasMachineKeys(file: string): boolean {
  const keys = Object.keys(readLeniently(file) ?? {});
  const unknown = keys.filter((key) => !isMachineKey(key));
  return keys.includes('builtInLinux') || unknown.length < keys.length * MOST_UNKNOWN_KEYS;
}

/** The files that a run reads. */
export function inputsOf({ file, boot, disks, nvram }: MachineConfig): string[] {
  const paths = [file, boot.kernel, boot.initrd, boot.rom, nvram, ...disks.map(({ path }) => path)];
  return paths.filter((path) => path !== undefined);
}

/** The door of a run. */
export function doorOf(config: MachineConfig): Door {
  const { file, snapshot, share, outputs } = config;
  return {
    inputs: [...inputsOf(config), ...(file === undefined ? [] : filesOfMachine(file).inputs)],
    restored: snapshot?.kind === 'restore' ? snapshot.file : undefined,
    outputs,
    share: share?.readOnly ? undefined : share?.path,
  };
}

/** The door of a machine that is known by its file, running or not. */
export function doorOfMachine(file: string): Door {
  const { inputs, share } = filesOfMachine(file);
  return { inputs, share };
}

/** Notes the files that a run will write, so that no two are the same and its guest can change none. */
export function withOutputs(config: MachineConfig, ...paths: (string | undefined)[]): MachineConfig {
  return { ...config, outputs: [...(config.outputs ?? []), ...paths.filter((path) => path !== undefined)] };
}

function readLeniently(file: string): unknown {
  try {
    const bytes = readBounded(file, LARGEST_FILE);
    return bytes && parse(decodeText(bytes, file));
  } catch {
    return undefined;
  }
}

function valueAt(holder: unknown, key: string): unknown {
  return typeof holder === 'object' && holder !== null ? (holder as Record<string, unknown>)[key] : undefined;
}

function listAt(holder: unknown, key: string): unknown[] {
  const value = valueAt(holder, key);
  return Array.isArray(value) ? value : [];
}
