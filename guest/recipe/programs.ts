import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { endianness } from 'node:os';
import { dirname, join } from 'node:path';
import { compileForGuest } from '../tools/cross-compiler';
import type { DebianSource } from '../tools/debian-source';
import { keyOf, keyOfTree } from '../tools/files';
import { recipePath } from '../tools/folders';
import { runTool } from '../tools/run-tool';
import { workFolder, type Step, type StepContext } from './step';

const OWN_PROGRAMS = {
  'sbin/init': ['init.c', 'agent.c'],
  'usr/libexec/follow-rtc': ['follow-rtc.c'],
  'usr/bin/mandelbrot': ['mandelbrot.c'],
};

/** The names that the guest's `keymap` command takes, and their files in the kbd package. */
const KEYMAPS = {
  be: 'azerty/be-latin1',
  br: 'qwerty/br-abnt2',
  'ch-de': 'qwertz/sg-latin1',
  'ch-fr': 'qwertz/fr_CH-latin1',
  de: 'qwertz/de-latin1',
  dvorak: 'dvorak/dvorak',
  es: 'qwerty/es',
  fr: 'azerty/fr-latin1',
  it: 'qwerty/it',
  se: 'qwerty/sv-latin1',
  uk: 'qwerty/uk',
  us: 'qwerty/us',
};

/** A binary keymap opens with one flag for each combination of modifiers. */
const MAP_FLAGS = 256;

async function install(path: string, sources: string[], flags: string[], context: StepContext): Promise<void> {
  const output = join(context.output, path);
  await mkdir(dirname(output), { recursive: true });
  await compileForGuest({ sources, output, flags: ['-s', ...flags], signal: context.signal });
}

export async function ownProgramsStep(toolchain: string): Promise<Step> {
  const run = async (context: StepContext): Promise<void> => {
    for (const [path, files] of Object.entries(OWN_PROGRAMS)) {
      const sources = files.map((file) => recipePath('programs', file));
      await install(path, sources, ['-Wall', '-Wextra'], context);
    }
  };
  const key = keyOf(toolchain, OWN_PROGRAMS, await keyOfTree(recipePath('programs')));
  return { name: 'programs', label: "Compiling Trente's own programs", key, seconds: 2, run };
}

export function luaStep(source: DebianSource, toolchain: string): Step {
  const run = async (context: StepContext): Promise<void> => {
    // Debian's patches include this header, which only Debian's own build writes.
    const headers = workFolder('lua');
    await mkdir(headers, { recursive: true });
    await writeFile(join(headers, 'lua5.4-deb-multiarch.h'), '#define DEB_HOST_MULTIARCH "m68k-linux-gnu"\n');
    const folder = join(source.folder, 'src');
    const files = (await readdir(folder)).filter((file) => file.endsWith('.c') && file !== 'luac.c').sort();
    const sources = files.map((file) => join(folder, file));
    await install('usr/bin/lua', sources, ['-DLUA_USE_POSIX', '-DLUA_COMPAT_5_3', `-I${headers}`], context);
  };
  return { name: 'lua', label: 'Compiling Lua', key: keyOf(source.version, toolchain), seconds: 12, run };
}

export function keymapsStep(source: DebianSource): Step {
  const run = async ({ output, signal }: StepContext): Promise<void> => {
    const folder = join(output, 'usr/share/keymaps');
    await mkdir(folder, { recursive: true });
    for (const [name, file] of Object.entries(KEYMAPS)) {
      const map = join(source.folder, 'data/keymaps/i386', `${file}.map`);
      const table = await runTool('loadkeys', ['--bkeymap', '--unicode', map], { signal });
      await writeFile(join(folder, `${name}.bmap`), toGuestByteOrder(table));
    }
  };
  return { name: 'keymaps', label: 'Making keymaps', key: keyOf(source.version, KEYMAPS), seconds: 1, run };
}

/** loadkeys writes its 16-bit entries in the byte order of the computer that runs it. */
function toGuestByteOrder(table: Buffer): Buffer {
  const headerSize = 'bkeymap'.length + MAP_FLAGS;
  if (endianness() === 'LE') table.subarray(headerSize).swap16();
  return table;
}
