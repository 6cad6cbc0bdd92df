import js from '@eslint/js';
import prettier from 'eslint-config-prettier';
import vue from 'eslint-plugin-vue';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const TESTS = ['**/*.test.ts', '**/testing/**', 'tests/*.ts', 'tests/!(harness|conformance|mutations|tools)/**'];

/** Imports run one way: electron and cli → host → core and guest. The renderer takes only types, and sizes. */
function layer(folder, patterns) {
  return {
    files: [`${folder}/**`],
    ignores: TESTS,
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

function folders(names, options = {}) {
  return { regex: `^(\\.\\./)+(${names.join('|')})(/|$)`, message: 'This import runs the wrong way.', ...options };
}

export default defineConfig(
  { ignores: ['dist', 'release', 'coverage', '**/*.generated.ts'] },
  js.configs.recommended,
  typescript.configs.strict,
  vue.configs['flat/recommended'],
  prettier,
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.vue'],
    languageOptions: { globals: globals.browser, parserOptions: { parser: typescript.parser } },
  },
  {
    files: ['**/*.ts', '**/*.vue'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] } },
  { files: TESTS, rules: { '@typescript-eslint/no-non-null-assertion': 'off' } },
  layer('core', [
    folders(['guest', 'host', 'cli', 'electron', 'renderer', 'build', 'bench', 'tests']),
    { regex: '^[^.]', message: 'The core uses ECMAScript and WebAssembly alone.' },
  ]),
  layer('guest', [folders(['core', 'host', 'cli', 'electron', 'renderer', 'build', 'bench', 'tests'])]),
  layer('host', [folders(['cli', 'electron', 'renderer', 'build', 'bench', 'tests']), { regex: '^electron$' }]),
  layer('cli', [folders(['core', 'electron', 'renderer', 'build', 'bench', 'tests']), { regex: '^electron$' }]),
  layer('electron', [folders(['core', 'cli', 'renderer', 'build', 'bench', 'tests'])]),
  layer('renderer', [
    folders(['core', 'guest', 'host(?!/sizes$)', 'cli', 'electron', 'build', 'bench', 'tests'], {
      allowTypeImports: true,
    }),
    { regex: '^(node:|electron$)' },
  ]),
  {
    files: ['core/**'],
    ignores: TESTS,
    rules: {
      'no-restricted-globals': ['error', 'performance', 'setTimeout', 'setInterval', 'crypto', 'console', 'self'],
      'no-restricted-properties': [
        'error',
        { object: 'Date', property: 'now' },
        { object: 'Math', property: 'random' },
      ],
    },
  },
);
