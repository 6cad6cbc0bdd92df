import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CROSS_PREFIX } from '../guest/tools/cross-compiler';
import { runTool } from '../guest/tools/run-tool';

/** Compiles the MVME147's firmware. The image is kept in the repository, so that Trente builds with no cross compiler. */

const SOURCE = fileURLToPath(new URL('../resources/firmware', import.meta.url));
const IMAGE = fileURLToPath(new URL('../core/boards/mvme147/firmware-image.json', import.meta.url));
const FLAGS = ['-Os', '-m68030', '-msoft-float', '-ffreestanding', '-nostdlib', '-fno-pic', '-static'];
const WARNINGS = ['-Wall', '-Wextra', '-Werror', '--param=min-pagesize=0'];
const DIGITS_PER_LINE = /.{1,112}/g;

function sourceFiles(): string[] {
  return readdirSync(SOURCE)
    .sort()
    .map((name) => join(SOURCE, name));
}

export function hashFirmwareSource(): string {
  const texts = sourceFiles().map((file) => readFileSync(file, 'utf8').replaceAll('\r\n', '\n'));
  return createHash('sha256').update(texts.join('\0')).digest('hex');
}

async function compile(folder: string): Promise<Buffer> {
  const [program, image] = [join(folder, 'firmware.elf'), join(folder, 'firmware.bin')];
  const sources = sourceFiles().filter((file) => /\.[cS]$/.test(file));
  const linking = ['-Wl,--build-id=none,-z,noexecstack', '-T', join(SOURCE, 'firmware.ld')];
  await runTool(`${CROSS_PREFIX}gcc`, [...FLAGS, ...WARNINGS, ...linking, ...sources, '-o', program]);
  await runTool(`${CROSS_PREFIX}objcopy`, ['-O', 'binary', program, image]);
  return readFileSync(image);
}

async function writeImage(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'trente-firmware-'));
  try {
    const bytes = (await compile(folder)).toString('hex').match(DIGITS_PER_LINE);
    const image = { madeBy: 'npm run firmware', sourceHash: hashFirmwareSource(), bytes };
    writeFileSync(IMAGE, `${JSON.stringify(image, undefined, 2)}\n`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await writeImage();
