import { stat } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { messageOf, reasonOf } from '../errors';
import { readSmallFile } from '../storage/read-file';
import { MACHINE_FILE_NAME } from '../storage/recognise';
import { LARGEST_FILE } from './limits';
import { parseSettings } from './parse';
import { MachineFileError } from './problems';
import type { MachineSettings } from './schema';
import { decodeText } from './text';

export { MACHINE_FILE_NAME };

/** ELF and gzip. */
const BINARY_MAGIC = ['\x7fELF', '\x1f\x8b'];
const NOT_SETTINGS = 'and so no machine file; a kernel is given with --kernel, and a disk with --disk';

export interface MachineFile {
  /** Both are absolute. */
  readonly file: string;
  readonly folder: string;
  readonly name: string;
  /** As the file has them, with relative paths and no defaults. */
  readonly settings: MachineSettings;
}

/** Takes a machine file, or a folder that holds one. Throws a `MachineFileError`. */
export async function readMachineFile(path: string): Promise<MachineFile> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  const given = isFolder ? join(path, MACHINE_FILE_NAME) : path;
  const settings = await readText(given)
    .then((text) => parseSettings(text, given))
    .catch((error: unknown) => {
      // Whatever goes wrong is this file's problem, and must not hide the library's other machines.
      throw error instanceof MachineFileError ? error : new MachineFileError(given, [{ message: messageOf(error) }]);
    });
  const file = resolve(given);
  return { file, folder: dirname(file), name: settings.name ?? nameFromPath(file), settings };
}

export async function readText(file: string): Promise<string> {
  const refuse = (message: string): never => {
    throw new MachineFileError(file, [{ message }]);
  };
  const bytes = await readSmallFile(file, LARGEST_FILE).catch((error: unknown) =>
    refuse(
      error instanceof RangeError
        ? `${reasonOf(error)}, ${NOT_SETTINGS}`
        : `cannot read this machine file: ${reasonOf(error)}`,
    ),
  );
  if (BINARY_MAGIC.some((magic) => bytes.toString('latin1', 0, magic.length) === magic))
    refuse(`it is binary, ${NOT_SETTINGS}`);
  return decodeText(bytes, file);
}

function nameFromPath(file: string): string {
  return basename(file) === MACHINE_FILE_NAME ? basename(dirname(file)) : basename(file, extname(file));
}
