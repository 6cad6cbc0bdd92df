/** `npm run screenshots`: makes the pictures in docs/images that are named, or all of them, from the real window. */
import { join } from 'node:path';
import { buildDesktop } from '../../../build/build-desktop';
import { buildCommandLine } from '../../../build/bundle';
import { findElectron, NO_ELECTRON } from '../../../build/electron';
import { packageFolder } from '../../../guest/tools/folders';
import { messageOf } from '../../../host/errors';
import { ensureBuiltInLinux, terminalBuildOptions } from '../../../host/guest';
import { isolateRun } from '../../harness/scratch';
import { TrenteWindow } from '../../harness/window';
import { SCENES } from './scenes';

async function photograph(name: string): Promise<void> {
  const { options, size, arrange } = SCENES[name];
  const window = await TrenteWindow.open(options);
  try {
    await window.resize(...size);
    await arrange(window);
    const path = join(packageFolder(), 'docs', 'images', `${name}.png`);
    await window.page.screenshot({ path, animations: 'disabled' });
    console.log(path);
  } finally {
    await window.close();
  }
}

async function photographAll(names: readonly string[]): Promise<void> {
  const unknown = names.find((name) => !Object.hasOwn(SCENES, name));
  if (unknown) throw new Error(`There is no scene "${unknown}": choose from ${Object.keys(SCENES).join(', ')}.`);
  if (!(await findElectron())) throw new Error(NO_ELECTRON);
  await Promise.all([buildCommandLine(), buildDesktop(), ensureBuiltInLinux(terminalBuildOptions())]);
  process.on('exit', isolateRun());
  for (const name of names.length > 0 ? names : Object.keys(SCENES)) await photograph(name);
}

await photographAll(process.argv.slice(2)).catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
