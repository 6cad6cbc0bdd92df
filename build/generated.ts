import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFolder } from '../guest/tools/folders';

/** Builds and tests may run side by side, and none may see half a file. */
export function writeWhole(path: string, text: string): void {
  const draft = `${path}.${process.pid}.generated.ts`;
  writeFileSync(draft, text);
  renameSync(draft, path);
}

/** Writes a source file, unless it is up to date with the files that it is made from. Paths are from the package's root. */
export async function generate(output: string, sources: readonly string[], make: () => Promise<string>): Promise<void> {
  const root = packageFolder();
  const hash = createHash('sha256');
  for (const source of [...sources].sort()) hash.update(readFileSync(join(root, source)));
  const heading = `// Made by build/wasm.ts from sources with the hash ${hash.digest('hex')}.\n`;
  const path = join(root, output);
  if (!existsSync(path) || !readFileSync(path, 'utf8').startsWith(heading)) writeWhole(path, heading + (await make()));
}

export function exportAsBase64(name: string, bytes: Uint8Array): string {
  return `export const ${name}: string = '${Buffer.from(bytes).toString('base64')}';\n`;
}
