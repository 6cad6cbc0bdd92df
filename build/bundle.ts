import { chmod, mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { build, type Plugin, type Rolldown } from 'vite';
import { packageFolder } from '../guest/tools/folders';
import { commandFile, compilerFile, workerFile } from '../host/paths';
import manifest from '../package.json';
import { buildWasm } from './wasm';

const ROOT = packageFolder();
const LICENCES = 'licenses.md';
const EXECUTABLE = 0o755;
/** Electron 25, the oldest that Trente runs on, has this Node. */
const TARGET = 'node18';
const RUNTIME_FILE = 'runtime.wasm';

/** As text, the stepper would have to be parsed and decoded each time that a machine starts. */
const RUNTIME_AS_FILE: Plugin = {
  name: 'runtime-as-file',
  async load(id): Promise<string | undefined> {
    if (!id.endsWith('core/jit/runtime/runtime-bytes.ts')) return undefined;
    const { runtimeBytes } = await import('../core/jit/runtime/runtime-bytes');
    this.emitFile({ type: 'asset', fileName: RUNTIME_FILE, source: runtimeBytes() });
    return `import { readFileSync } from 'node:fs';
      import { join } from 'node:path';
      export const runtimeBytes = () => readFileSync(join(__dirname, '${RUNTIME_FILE}'));`;
  },
};

/**
 * A CommonJS file that holds every library but the native ones, with their licences beside it. What it imports only as
 * it runs lies beside it too, so that it costs nothing until then.
 */
export async function bundleForNode(entry: string, output: string): Promise<void> {
  const result = await build({
    configFile: false,
    root: ROOT,
    logLevel: 'warn',
    plugins: [RUNTIME_AS_FILE],
    ssr: {
      noExternal: true,
      external: Object.keys(manifest.dependencies),
      resolve: { mainFields: ['module', 'main'] },
    },
    build: {
      ssr: join(ROOT, entry),
      write: false,
      ssrEmitAssets: true,
      target: TARGET,
      license: { fileName: LICENCES },
      rolldownOptions: {
        checks: { pluginTimings: false, ineffectiveDynamicImport: false },
        // V8 folds a `const` into the code that reads it, and loads a `var` each time.
        // Electron 25 can `require` from its archive, but not `import`.
        output: {
          format: 'cjs',
          dynamicImportInCjs: false,
          strict: true,
          topLevelVar: false,
          comments: false,
          entryFileNames: basename(output),
          chunkFileNames: `${basename(output, '.cjs')}-[name].cjs`,
        },
      },
    },
  });
  const [{ code }, ...others] = (result as Rolldown.RolldownOutput).output;
  for (const other of others) {
    await writeWhole(
      join(dirname(output), other.fileName),
      other.type === 'asset' ? other.source : inAscii(other.code),
    );
  }
  await writeWhole(output, output === commandFile() ? `#!/usr/bin/env node\n${inAscii(code)}` : inAscii(code));
}

/** Writes the `trente` command, the threads that run and compile for its machines, and the recipe that a container runs. */
export async function buildCommandLine(): Promise<void> {
  await buildWasm();
  await Promise.all([
    bundleForNode('cli/trente.ts', commandFile()),
    bundleForNode('host/worker/main.ts', workerFile()),
    bundleForNode('host/worker/compiler-main.ts', compilerFile()),
    bundleForNode('host/guest/build-main.ts', join(ROOT, 'dist', 'guest', 'build-linux.cjs')),
  ]);
  await chmod(commandFile(), EXECUTABLE);
}

/** With one other character in it, V8 keeps a whole file at two bytes a character, and reads it more slowly. */
function inAscii(code: string): string {
  return code.replace(/[\u0080-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** A machine may be starting from the last build, and must not see half a file. */
async function writeWhole(path: string, content: string | Uint8Array): Promise<void> {
  if ((await readFile(path).catch(() => undefined))?.equals(Buffer.from(content))) return;
  const draft = `${path}.${process.pid}`;
  await mkdir(dirname(path), { recursive: true });
  await writeFile(draft, content);
  await rename(draft, path);
}
