import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { compileForGuest, ensureBuiltInLinux, type BuiltInLinux, extendInitrd, type GuestFile } from '../../host/guest';
import { scratchFolder } from './scratch';

const BARE_METAL = ['-m68030', '-nostdlib', '-static', '-ffreestanding', '-Wl,-N,-Ttext=0x1000,--build-id=none'];

let linux: Promise<BuiltInLinux> | undefined;

export function builtInLinux(): Promise<BuiltInLinux> {
  return (linux ??= ensureBuiltInLinux());
}

/** Cross-compiles C, given as text or by the URL of a `.c` or `.S` file, into a program for the built-in Linux. */
export async function compile(source: string | URL, flags: readonly string[] = []): Promise<Uint8Array> {
  return readFile(await build(source, 'program.c', flags));
}

/**
 * Builds a program that runs with no kernel, linked at $1000 and entered at `_start`, and gives its path.
 * Text is assembly; a URL names a `.c` or `.S` file.
 */
export function compileBareMetal(source: string | URL, flags: readonly string[] = []): Promise<string> {
  const text = typeof source === 'string' ? `.globl _start\n_start:\n${source}\n` : source;
  return build(text, 'program.S', [...BARE_METAL, ...flags]);
}

/** A copy of the built-in initrd that has these files too. Unless it is `packed`, it halves the time of a boot. */
export async function initrdWith(files: readonly GuestFile[], { packed = false } = {}): Promise<string> {
  const original = await readFile((await builtInLinux()).initrd);
  const copy = join(scratchFolder(), 'initrd');
  await writeFile(copy, packed ? original : gunzipSync(original));
  await extendInitrd(copy, [...files], copy);
  return copy;
}

/** The built-in Linux runs this at the end of its start-up, before there is a shell. */
export function startUpScript(commands: string): GuestFile {
  return { path: '/etc/rc.local', content: `#!/bin/sh\n${commands}\n` };
}

async function build(source: string | URL, nameForText: string, flags: readonly string[]): Promise<string> {
  const folder = scratchFolder();
  const file = source instanceof URL ? fileURLToPath(source) : join(folder, nameForText);
  if (typeof source === 'string') await writeFile(file, source);
  const output = join(folder, 'program');
  await compileForGuest({ sources: [file], output, flags: [...flags] });
  return output;
}
