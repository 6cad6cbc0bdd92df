import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import ts from 'typescript';
import { packageFolder } from '../guest/tools/folders';
import { bundleForNode } from './bundle';

/** The public declarations are all in these, and index.ts takes types from nowhere else. */
const SOURCES = ['types.ts', 'index.ts'];

async function writeDeclarations(output: string): Promise<void> {
  const declarations = [];
  for (const name of SOURCES) {
    const source = await readFile(join(packageFolder(), 'host', 'api', name), 'utf8');
    const { outputText, diagnostics } = ts.transpileDeclaration(source, { reportDiagnostics: true });
    if (diagnostics?.length)
      throw new Error(`${name}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, ' ')}`);
    declarations.push(outputText.replace(/^(import|export) type .* from '\.\/types';\n/gm, ''));
  }
  await writeFile(output, declarations.join(''));
}

/** Writes what `import 'trente'` gives. */
export async function buildApi(): Promise<void> {
  const folder = join(packageFolder(), 'dist', 'api');
  await bundleForNode('host/api/index.ts', join(folder, 'index.cjs'));
  await writeDeclarations(join(folder, 'index.d.cts'));
}
