import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFolder } from '../../guest/tools/folders';
import { scratchFolder } from '../../host/disks/testing/scratch-folder';

const WANT = `process.getBuiltinModule('child_process').execFileSync('no-such-tool')`;
const FILES = {
  test: `test('wants', () => ${WANT}); test('runs', () => {})`,
  hook: `describe('group', () => { beforeAll(() => ${WANT}); afterAll(() => undefined.close()); test('waits', () => {}) })`,
  load: `${WANT}; test('never', () => {})`,
  wrong: `test('is wrong', () => expect(1).toBe(2))`,
};

test('a test, a hook or a file that lacks a tool is skipped and named, and a wrong test still fails', () => {
  const root = scratchFolder();
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(root, `${name}.test.mjs`), text);
  const runner = join(packageFolder(), 'tests', 'harness', 'missing-tools.ts');
  const config = { test: { runner, globals: true, maxWorkers: 1 } };
  writeFileSync(join(root, 'vitest.config.mjs'), `export default ${JSON.stringify(config)}`);
  const vitest = join(packageFolder(), 'node_modules', 'vitest', 'vitest.mjs');
  const { stdout, stderr } = spawnSync(process.execPath, [vitest, 'run'], {
    cwd: root,
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1' },
  });
  expect(stderr.match(/^SKIPPED.*/gm)?.sort(), stdout + stderr).toEqual([
    'SKIPPED: hook.test.mjs > group needs no-such-tool.',
    'SKIPPED: load.test.mjs needs no-such-tool.',
    'SKIPPED: test.test.mjs > wants needs no-such-tool.',
  ]);
  expect(stdout).toMatch(/Test Files +1 failed/);
  expect(stdout).toMatch(/Tests +1 failed \| 1 passed \| 2 skipped/);
});
