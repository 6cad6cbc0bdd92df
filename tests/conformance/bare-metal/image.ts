import { mkdtemp } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CROSS_PREFIX } from '../../../guest/tools/cross-compiler';
import { runTool } from '../../../guest/tools/run-tool';

const RUNTIME = fileURLToPath(new URL('.', import.meta.url));
const ROM_END = '0xe80000';

const FLAGS = [
  ...['-O2', '-m68030', '-Wall', '-Werror', '-ffreestanding', '-fno-pic', '-fno-tree-loop-distribute-patterns'],
  ...['-nostdlib', '-static', '-Wl,--build-id=none,-z,noexecstack,--no-warn-rwx-segments'],
  ...['-I', RUNTIME, '-T', join(RUNTIME, 'rom.ld')],
];

/** A program written against runtime.h. */
export interface Program {
  /** The paths of C and assembler files. */
  readonly sources: readonly string[];
  /** Options for the compiler that override ours. */
  readonly flags?: readonly string[];
  /** Macros for the compiler. */
  readonly defines?: Readonly<Record<string, string | number>>;
}

/** The paths of one program in two wrappings. */
export interface Image {
  readonly elf: string;
  readonly rom: string;
}

/** Builds in a new folder inside `scratch`. `SEED` is defined too, and starts `random_long`. */
export async function buildImage(
  { sources, flags = [], defines }: Program,
  seed: number,
  scratch: string,
): Promise<Image> {
  const folder = await mkdtemp(join(scratch, 'image-'));
  const image = { elf: join(folder, 'program.elf'), rom: join(folder, 'program.rom') };
  const macros = Object.entries({ SEED: `${seed}u`, ...defines }).map(([name, value]) => `-D${name}=${value}`);
  const files = [join(RUNTIME, 'start.S'), join(RUNTIME, 'runtime.c'), ...sources];
  await runTool(`${CROSS_PREFIX}gcc`, [...FLAGS, ...flags, ...macros, ...files, '-lgcc', '-o', image.elf]);
  await runTool(`${CROSS_PREFIX}objcopy`, ['-O', 'binary', '--pad-to', ROM_END, image.elf, image.rom]);
  return image;
}
