/** GCC's `c-torture/execute` programs, built into the cache one by one, so that a build which is cut short goes on. */
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { CROSS_PREFIX } from '../../../guest/tools/cross-compiler';
import { installedVersions } from '../../../guest/tools/debian-packages';
import { keyOf, makeFolderOnce } from '../../../guest/tools/files';
import { cacheFolder } from '../../../guest/tools/folders';
import { runTool } from '../../../guest/tools/run-tool';
import { withLock } from '../../../host/storage/lock';

const ARCHIVES = '/usr/src/gcc-12';
const COMPILER = 'gcc-m68k-linux-gnu';
export const TORTURE_PACKAGES = ['gcc-12-source', COMPILER, 'libc6-dev-m68k-cross'];

const LEVELS = ['-O0', '-O2', '-Os'];
/** The programs are old C, which later compilers refuse unless told. */
const COMMON_FLAGS = ['-w', '-s', '-std=gnu17', '-fpermissive', '-pipe'];
/** As GCC's own driver of that folder gives them for the m68k. */
const IEEE_FLAGS = ['-fno-inline', '-ffloat-store'];

/** Marks in a program's text by which GCC's driver would pass it over here. */
const NOT_FOR_US = /dg-require-effective-target (int128|dfp)|dg-skip-if "[^"]*" \{ (m68k-|! \{ i\?86)/;

export interface TortureProgram {
  /** Such as `ieee/mzero2.c`. */
  readonly file: string;
  readonly level: string;
}

export interface BuiltProgram extends TortureProgram {
  /** The binary, or else why there is none. */
  readonly path?: string;
  readonly reason?: string;
}

export async function tortureSources(): Promise<string> {
  const archive = (await readdir(ARCHIVES)).find((name) => /^gcc-.*\.tar\.xz$/.test(name));
  if (!archive) throw new Error(`There is no archive of GCC in ${ARCHIVES}.`);
  const members = ['*/gcc/testsuite/gcc.c-torture/execute', '*/gcc/testsuite/gcc.dg/*.[ch]'];
  const unpack = ['-xf', join(ARCHIVES, archive), '--wildcards', '--no-wildcards-match-slash', '--strip-components=3'];
  const folder = await withLock(cacheFolder('conformance', 'gcc.lock'), {}, () =>
    makeFolderOnce(cacheFolder('conformance', archive.replace('.tar.xz', '')), (cwd) =>
      runTool('tar', [...unpack, ...members], { cwd }),
    ),
  );
  return join(folder, 'gcc.c-torture', 'execute');
}

export async function listPrograms(sources: string): Promise<TortureProgram[]> {
  const ieee = (await readdir(join(sources, 'ieee'))).map((name) => `ieee/${name}`);
  const files = [...(await readdir(sources)), ...ieee].filter((name) => name.endsWith('.c')).sort();
  return files.flatMap((file) => LEVELS.map((level) => ({ file, level })));
}

/** The options that a program asks for on every target, in its comments or in a script beside it. */
async function flagsOf(source: string, text: string): Promise<string[]> {
  const script = await readFile(source.replace(/c$/, 'x'), 'latin1').catch(() => '');
  const lists = [
    ...text.matchAll(/dg-(?:additional-)?options (?:\{ )?"([^"]*)"\s*\}/g),
    ...script.matchAll(/^lappend additional_flags (.*)/gm),
  ];
  return lists.flatMap(([, list]) => list.split(/[" ]+/).filter(Boolean));
}

async function build(program: TortureProgram, sources: string, binaries: string): Promise<BuiltProgram> {
  const { file, level } = program;
  const source = join(sources, file);
  const text = await readFile(source, 'latin1');
  if (NOT_FOR_US.test(text)) return { ...program, reason: 'The program says that it is not for the m68k.' };
  const path = join(binaries, `${file}${level}`);
  if (existsSync(path)) return { ...program, path };
  const draft = `${path}.${process.pid}`;
  const flags = [
    ...COMMON_FLAGS,
    level,
    ...(file.startsWith('ieee/') ? IEEE_FLAGS : []),
    ...(await flagsOf(source, text)),
  ];
  await mkdir(dirname(path), { recursive: true });
  try {
    await runTool(`${CROSS_PREFIX}gcc`, [...flags, source, '-o', draft, '-lm']);
  } catch {
    return { ...program, reason: `The cross compiler cannot build ${file}.` };
  }
  await rename(draft, path);
  return { ...program, path };
}

export async function buildPrograms(programs: readonly TortureProgram[], sources: string): Promise<BuiltProgram[]> {
  const key = keyOf(await installedVersions(TORTURE_PACKAGES), COMMON_FLAGS, IEEE_FLAGS);
  const binaries = cacheFolder('conformance', `c-torture-${key}`);
  const built: BuiltProgram[] = [];
  const queue = programs.entries();
  const work = async (): Promise<void> => {
    for (const [index, program] of queue) built[index] = await build(program, sources, binaries);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return built;
}
