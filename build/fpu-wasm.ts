/** Compiles the FPU's arithmetic to WebAssembly. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { FPU_MODULE_DATA, FPU_MODULE_DATA_END, FPU_STATE, WASM_PAGE_BYTES } from '../core/memory/layout';
import { packageFolder } from '../guest/tools/folders';
import { fpuTables } from './fpu-tables';
import { exportAsBase64, generate, writeWhole } from './generated';

const ROOT = packageFolder();
const SOURCES = 'core/fpu/assembly';
const OTHER_SOURCES = ['core/fpu/layout.ts', 'core/memory/layout.ts', 'build/fpu-tables.ts', 'build/fpu-wasm.ts'];

const OPTIONS = [
  ...['--runtime', 'stub', '--use', 'abort=', '--noAssert'],
  ...['--optimizeLevel', '3', '--shrinkLevel', '0'],
  ...['--importMemory', '--noExportMemory', '--initialMemory', `${FPU_MODULE_DATA_END / WASM_PAGE_BYTES}`],
  ...['--memoryBase', `${FPU_MODULE_DATA}`, '--lowMemoryLimit', `${FPU_MODULE_DATA_END}`],
];

/** The machine's layout need not be AssemblyScript: the compiler is shown only the one constant that it needs. */
function readSource(name: string, folder: string): string | null {
  const path = resolve(folder, name);
  if (path === join(ROOT, 'core/memory/layout.ts')) return `export const FPU_STATE = ${FPU_STATE};`;
  return existsSync(path) ? readFileSync(path, 'utf8') : null;
}

async function compile(): Promise<Uint8Array> {
  const { main } = await import('assemblyscript/asc');
  writeWhole(join(ROOT, SOURCES, 'tables.generated.ts'), fpuTables());
  let binary: Uint8Array | undefined;
  const { error, stderr } = await main(
    ['core/fpu/assembly/index.ts', '--baseDir', ROOT, '-o', 'fpu.wasm', ...OPTIONS],
    {
      readFile: readSource,
      writeFile: (_name, contents) => {
        if (typeof contents !== 'string') binary = contents;
      },
    },
  );
  if (error || !binary) throw new Error(`The FPU's module does not compile:\n${stderr.toString()}`);
  return binary;
}

export async function buildFpuWasm(): Promise<void> {
  const names = readdirSync(join(ROOT, SOURCES)).filter((name) => !name.includes('.generated.'));
  await generate(
    'core/fpu/fpu-wasm.generated.ts',
    [...names.map((name) => join(SOURCES, name)), ...OTHER_SOURCES],
    async () => exportAsBase64('FPU_WASM', await compile()),
  );
}
