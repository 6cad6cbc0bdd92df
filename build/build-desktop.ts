import { builtinModules } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import vue from '@vitejs/plugin-vue';
import { build, type InlineConfig } from 'vite';
import { NONCE_PLACEHOLDER } from '../electron/window/content-policy';
import manifest from '../package.json';
import { buildIcons } from './icons';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const DIST = join(ROOT, 'dist');
/** The oldest Electron that Trente runs on is 25. */
const OLDEST = { node: 'node18', chromium: 'chrome114' };
/** The page is read from disk, not from a network: one large bundle is fine. */
const LARGEST_BUNDLE_KILOBYTES = 2048;
const LICENCES = 'licenses.md';
const QUIET = { pluginTimings: false };

export function rendererConfig(): InlineConfig {
  return {
    configFile: false,
    root: join(ROOT, 'renderer'),
    cacheDir: join(DIST, '.vite'),
    logLevel: 'warn',
    plugins: [vue()],
    html: { cspNonce: NONCE_PLACEHOLDER },
    build: {
      outDir: join(DIST, 'renderer'),
      emptyOutDir: true,
      target: OLDEST.chromium,
      assetsInlineLimit: 0,
      modulePreload: false,
      reportCompressedSize: false,
      chunkSizeWarningLimit: LARGEST_BUNDLE_KILOBYTES,
      license: { fileName: LICENCES },
      rolldownOptions: { checks: QUIET },
    },
  };
}

function processConfig(entry: 'main' | 'preload'): InlineConfig {
  return {
    configFile: false,
    root: ROOT,
    logLevel: 'warn',
    ssr: {
      noExternal: true,
      external: ['electron', ...Object.keys(manifest.dependencies)],
      resolve: { mainFields: ['module', 'main'] },
    },
    build: {
      ssr: join(ROOT, 'electron', `${entry}.ts`),
      outDir: join(DIST, 'electron'),
      emptyOutDir: false,
      target: OLDEST.node,
      rolldownOptions: {
        checks: QUIET,
        external: [...builtinModules],
        // Electron 25 can `require` from its archive, but not `import`.
        output: { format: 'cjs', dynamicImportInCjs: false, entryFileNames: '[name].cjs', codeSplitting: false },
      },
    },
  };
}

/** Writes `dist/electron/` and `dist/icons/`. */
export async function buildMainProcess(): Promise<void> {
  await Promise.all([build(processConfig('main')), build(processConfig('preload')), buildIcons(join(DIST, 'icons'))]);
}

/** Writes `dist/renderer/` too. */
export async function buildDesktop(): Promise<void> {
  await Promise.all([buildMainProcess(), build(rendererConfig())]);
}
