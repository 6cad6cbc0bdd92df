/** These install from the npm registry. The git URL gives what is committed. */
import { existsSync, readdirSync, writeFileSync, cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packageFolder } from '../../guest/tools/folders';
import { scratchFolder, startProgram } from '../support';

async function run(cwd, [program, ...args], { input = '', env = {} } = {}) {
  const running = startProgram(program, args, { cwd, env });
  running.child.stdin.end(input);
  const { status, stdout, stderr } = await running.exited;
  expect(status, stderr).toBe(0);
  return stdout;
}

async function installAndTry(source, env) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'package.json'), '{}');
  await run(folder, ['npm', 'install', '--no-audit', '--no-fund', source]);
  expect(existsSync(join(folder, 'node_modules', 'electron'))).toBe(false);

  const trente = join(folder, 'node_modules', '.bin', 'trente');
  expect(await run(folder, [trente, 'run'], { input: 'uname -m; poweroff\n', env })).toMatch(/^m68k\r$/m);
  expect(await run(folder, [trente, 'exec', '--', 'uname', '-m'], { env })).toBe('m68k\n');
  await run(folder, [process.execPath, '-e', "require('serialport'); require('@lydell/node-pty')"]);
  cpSync(join(folder, 'node_modules', 'trente', 'examples'), folder, { recursive: true });
  expect(await run(folder, [process.execPath, 'save-and-restore.mjs'], { env })).toContain('1.414');
}

test('the packed tarball gives a trente that boots Linux with nothing to build', async () => {
  const [packed, cache] = [scratchFolder(), scratchFolder()];
  await run(packageFolder(), ['npm', 'pack', '--pack-destination', packed]);
  await installAndTry(join(packed, readdirSync(packed)[0]), { TRENTE_CACHE: cache, TRENTE_HOME: scratchFolder() });
  expect(readdirSync(cache)).toEqual(['exec']);
});

test('a git URL gives a trente that boots Linux', async () => {
  const clone = scratchFolder();
  await run(clone, ['git', 'clone', '--quiet', packageFolder(), '.']);
  await installAndTry(`git+${pathToFileURL(clone)}`, { TRENTE_HOME: scratchFolder() });
});
