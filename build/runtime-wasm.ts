/** Writes the compiler's runtime, with its stepper, as WebAssembly. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { packageFolder } from '../guest/tools/folders';
import { exportAsBase64, generate } from './generated';

const ROOT = packageFolder();
const FOLDERS = ['core/jit', 'core/cpu', 'core/wasm', 'core/memory', 'core/mmu'];

export async function buildRuntimeWasm(): Promise<void> {
  const sources = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
  ).filter((name) => name.endsWith('.ts') && !/\.(test|generated)\.|testing/.test(name));
  await generate('core/jit/runtime/runtime-wasm.generated.ts', ['build/runtime-wasm.ts', ...sources], async () => {
    const { encodeRuntime } = await import('../core/jit/runtime/runtime-module');
    return exportAsBase64('RUNTIME_WASM', encodeRuntime());
  });
}
