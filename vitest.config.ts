import { availableParallelism } from 'node:os';
import vue from '@vitejs/plugin-vue';
import { defineConfig } from 'vitest/config';

const MINUTE = 60_000;
const TOOLS_OWN_TESTS = 'tests/{harness,conformance,mutations}/**/*.test.ts';
const MACHINE_SET_UP = ['tests/support/set-up.ts'];

export default defineConfig({
  plugins: [vue()],
  test: {
    globalSetup: ['build/wasm.ts'],
    runner: process.env.TRENTE_SKIP_MISSING_TOOLS ? './tests/harness/missing-tools.ts' : undefined,
    // Vitest would leave one of two cores idle.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          include: ['{core,guest,host,cli,electron,renderer,build,bench}/**/*.test.ts', TOOLS_OWN_TESTS],
          testTimeout: MINUTE,
        },
      },
      {
        extends: true,
        test: {
          name: 'machine',
          globalSetup: MACHINE_SET_UP,
          include: ['tests/**/*.test.ts'],
          exclude: [TOOLS_OWN_TESTS, 'tests/window/**', 'tests/long/**'],
          testTimeout: 5 * MINUTE,
          hookTimeout: 5 * MINUTE,
        },
      },
      {
        extends: true,
        test: {
          name: 'window',
          globalSetup: [...MACHINE_SET_UP, 'tests/window/support/set-up.ts'],
          include: ['tests/window/**/*.test.ts'],
          testTimeout: 5 * MINUTE,
          hookTimeout: 5 * MINUTE,
        },
      },
      {
        extends: true,
        test: {
          name: 'long',
          globalSetup: MACHINE_SET_UP,
          include: ['tests/long/**/*.test.ts'],
          testTimeout: 60 * MINUTE,
          hookTimeout: 30 * MINUTE,
        },
      },
    ],
  },
});
