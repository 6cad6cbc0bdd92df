import { copyFile, mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { CROSS_PREFIX } from '../tools/cross-compiler';
import { keyOf, makeFolderOnce } from '../tools/files';
import { recipePath } from '../tools/folders';
import { IMAGE_FILES } from '../tools/image';
import { runTool } from '../tools/run-tool';
import { COMPILER_PACKAGE, KERNEL_PACKAGE } from './packages';
import { inheritObjects, make, settingsOf, workFolder, type Kbuild, type Step, type StepContext } from './step';
import { discardWorkUnlessFor } from './work';

/** Line numbers and unwinding tables for debuggers. Unlike frame pointers, they cost the guest nothing. */
const VARIABLES = ['ARCH=m68k', 'KCFLAGS=-g1'];
/** Without these the kernel would record who built it, where and when. */
const ANONYMOUS = {
  KBUILD_BUILD_USER: 'trente',
  KBUILD_BUILD_HOST: 'trente',
  KBUILD_BUILD_VERSION: '1',
  KBUILD_BUILD_TIMESTAMP: 'Thu Jan  1 00:00:00 UTC 1970',
};
const UNUSED_BULK = [
  'Documentation/devicetree',
  'drivers/gpu/drm/amd/include',
  'arch/*/boot/dts',
  'tools/testing',
  'tools/perf',
];
const UNPACKING_SHARE = 0.04;

async function unpack(folder: string, { signal }: StepContext): Promise<void> {
  const exclusions = UNUSED_BULK.map((path) => `--exclude=*/${path}`);
  const archive = `/usr/src/${KERNEL_PACKAGE}.tar.xz`;
  await runTool('tar', ['-I', 'xz -T0', '-xf', archive, '--strip-components=1', ...exclusions], {
    cwd: folder,
    signal,
  });
}

async function compile(version: string, context: StepContext): Promise<void> {
  const [source, objects] = [workFolder('linux-source'), workFolder('linux-objects')];
  const product = join(objects, 'vmlinux');
  const build: Kbuild = { source, objects, product, variables: VARIABLES, env: ANONYMOUS, objectCount: 1050 };
  await discardWorkUnlessFor('linux', version, [source, objects]);
  await makeFolderOnce(source, (draft) => unpack(draft, context));
  context.advance(UNPACKING_SHARE);
  await mkdir(objects, { recursive: true });
  await inheritObjects(build, context);
  const fragment = join(objects, 'fragment.config'); // The recipe's own path may be one that make cannot take.
  await copyFile(recipePath('linux.config'), fragment);
  await make(build, [`KCONFIG_ALLCONFIG=${fragment}`, 'allnoconfig'], context);
  await make(build, ['vmlinux'], context);
  await runTool(`${CROSS_PREFIX}strip`, ['--strip-debug', product, '-o', join(context.output, IMAGE_FILES.kernel)]);
  const symbols = join(context.output, IMAGE_FILES.symbols);
  await runTool(`${CROSS_PREFIX}objcopy`, ['--compress-debug-sections', product, symbols]);
  await copyFile(join(objects, '.config'), join(context.output, 'linux.config'));
}

export async function kernelStep(versions: Record<string, string>): Promise<Step> {
  const fragment = await readFile(recipePath('linux.config'), 'utf8');
  return {
    name: 'kernel',
    label: 'Compiling the kernel',
    key: keyOf(versions[KERNEL_PACKAGE], versions[COMPILER_PACKAGE], settingsOf(fragment), VARIABLES),
    seconds: 310,
    run: (context) => compile(versions[KERNEL_PACKAGE], context),
  };
}
