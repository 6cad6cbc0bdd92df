/** Puts the built-in Linux in dist/linux, from where the packages take it. */
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { removeTree } from '../guest/tools/files';
import { packageFolder } from '../guest/tools/folders';
import { ensureBuiltInLinux, terminalBuildOptions } from '../host/guest';
import { buildCommandLine } from './bundle';

const STAGED = join(packageFolder(), 'dist', 'linux');

await buildCommandLine();
const { folder } = await ensureBuiltInLinux(terminalBuildOptions());
if (folder !== STAGED) {
  await removeTree(STAGED);
  await cp(folder, STAGED, { recursive: true, dereference: true });
}
