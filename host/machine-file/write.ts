import { dirname, isAbsolute, relative, sep } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { applyEdits, modify } from 'jsonc-parser';
import { replaceFile } from '../storage/place-file';
import { checkSettings } from './check';
import { parseSettings } from './parse';
import { mapPaths } from './paths';
import { readText } from './read';
import { FORMAT_VERSION, type MachineSettings } from './schema';

const INDENT = 2;

export async function createMachineFile(file: string, settings: MachineSettings): Promise<void> {
  const content = { version: FORMAT_VERSION, ...storable(settings, file) };
  await replaceFile(file, `${JSON.stringify(content, undefined, INDENT)}\n`);
}

/** Rewrites only the keys that change, so comments and layout stay. A file that does not load is never overwritten. */
export async function updateMachineFile(file: string, settings: MachineSettings): Promise<void> {
  const original = await readText(file);
  const text = editedText(original, settings, file);
  if (text !== original) await replaceFile(file, text);
}

export function editedText(original: string, settings: MachineSettings, file: string): string {
  const before: Record<string, unknown> = parseSettings(original, file);
  const after: Record<string, unknown> = storable(settings, file);
  const formattingOptions = { insertSpaces: !/^\t/m.test(original), tabSize: INDENT };
  let text = original;
  for (const key of Object.keys({ ...before, ...after })) {
    if (isDeepStrictEqual(before[key], after[key])) continue;
    text = applyEdits(text, modify(text, [key], after[key], { formattingOptions }));
  }
  parseSettings(text, file);
  return text;
}

/** Throws if the settings would not load again. */
function checked(settings: MachineSettings): MachineSettings {
  const result = checkSettings(JSON.parse(JSON.stringify(settings)));
  if (!result.settings) throw new Error(result.faults[0].message);
  return result.settings;
}

/** Files in the machine's folder are named from it, so that the folder can be moved. */
function storable(settings: MachineSettings, file: string): MachineSettings {
  return mapPaths(checked(settings), (path) => (isAbsolute(path) && pathInside(dirname(file), path)) || path);
}

/** The path from a folder to something in it, with slashes. */
export function pathInside(folder: string, path: string): string | undefined {
  const steps = relative(folder, path);
  return steps.split(sep)[0] === '..' || isAbsolute(steps) ? undefined : steps.split(sep).join('/') || '.';
}
