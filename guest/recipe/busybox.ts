import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { DebianSource } from '../tools/debian-source';
import { keyOf } from '../tools/files';
import { recipePath } from '../tools/folders';
import { inheritObjects, make, settingsOf, workFolder, type Kbuild, type Step, type StepContext } from './step';
import { discardWorkUnlessFor } from './work';

/** Gives the settings of `fragment` to a whole configuration. BusyBox's own tools cannot merge two. */
export function applyFragment(configuration: string, fragment: string): string {
  const settings = new Map(settingsOf(fragment));
  return configuration.replace(/^(?:# )?(CONFIG_\w+)(?:=.*| is not set)$/gm, (line, name: string) => {
    const value = settings.get(name);
    if (value === undefined) return line;
    return value === 'n' ? `# ${name} is not set` : `${name}=${value}`;
  });
}

async function compile(source: DebianSource, fragment: string, key: string, context: StepContext): Promise<void> {
  const objects = workFolder('busybox');
  const build: Kbuild = {
    source: source.folder,
    objects,
    product: join(objects, 'busybox'),
    // Under make 4.4 BusyBox takes itself to be silenced, and progress is counted by its lines.
    variables: [`BB_EXTRA_VERSION=Debian ${source.version}`, 'quiet=quiet_'],
    env: { KCONFIG_NOTIMESTAMP: '1' },
    objectCount: 500,
  };
  await discardWorkUnlessFor('busybox', key, [objects]);
  await mkdir(objects, { recursive: true });
  await inheritObjects(build, context);
  await make(build, ['defconfig'], context);
  const configuration = join(objects, '.config');
  await writeFile(configuration, applyFragment(await readFile(configuration, 'utf8'), fragment));
  await make(build, ['oldconfig'], context);
  await make(build, ['busybox'], context);
  await make(build, [`CONFIG_PREFIX=${context.output}`, 'install'], context);
}

export async function busyboxStep(source: DebianSource, toolchain: string): Promise<Step> {
  const fragment = await readFile(recipePath('busybox.config'), 'utf8');
  const key = keyOf(source.version, toolchain, settingsOf(fragment));
  return {
    name: 'busybox',
    label: 'Compiling BusyBox',
    key,
    seconds: 55,
    run: (context) => compile(source, fragment, key, context),
  };
}
