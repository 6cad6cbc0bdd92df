import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fakeTools } from '../guest/tools/testing/fake-tools';
import { scratchFolder } from '../host/disks/testing/scratch-folder';
import lock from '../package-lock.json';
import manifest from '../package.json';
import { posingAsNode } from '../tests/harness/old-node';

const A = { 'node_modules/a': { version: '1.0.0' } };
const LOCKED = { '': {}, ...A, 'node_modules/only-for-macos': { version: '1.0.0', optional: true } };

function ensure({ installed, linked, npm = '', node = process.versions.node }) {
  const root = scratchFolder();
  const script = join(root, 'build', 'ensure-dependencies.mjs');
  cpSync(new URL('ensure-dependencies.js', import.meta.url), script);
  writeFileSync(join(root, 'package-lock.json'), JSON.stringify({ packages: LOCKED }));
  if (linked) symlinkSync(scratchFolder(), join(root, 'node_modules'));
  if (installed) {
    mkdirSync(join(root, 'node_modules'));
    writeFileSync(join(root, 'node_modules', '.package-lock.json'), JSON.stringify({ packages: installed }));
  }
  const calls = fakeTools({ npm });
  return {
    ...spawnSync(process.execPath, [...posingAsNode(node), script], { encoding: 'utf8' }),
    installs: calls().length,
  };
}

test.each([
  { state: 'a fresh clone', installs: 1 },
  { state: 'a missing package', installed: {}, installs: 1 },
  { state: 'an outdated package', installed: { 'node_modules/a': { version: '0.9.0' } }, installs: 1 },
  { state: 'everything in place', installed: A, installs: 0 },
  { state: 'a linked node_modules', linked: true, installs: 0 },
])('$state takes $installs installations, and standard output stays empty', ({ installs, ...state }) => {
  expect(ensure({ ...state, npm: 'echo added 1 package' })).toMatchObject({ status: 0, stdout: '', installs });
});

test('a failed installation stops the script that follows', () => {
  expect(ensure({ npm: 'exit 1' })).toMatchObject({ status: 1, stderr: expect.stringContaining('could not be') });
});

test.each(['18.20.4', '20.18.3', '21.7.3', '22.11.0'])(
  'Node %s, which Vite does not take, is refused in one line',
  (node) => {
    const stderr = `Trente needs Node 22.12 or later, or 20 from 20.19 on, and this is Node ${node}.\n`;
    expect(ensure({ node })).toMatchObject({ status: 1, stderr, installs: 0 });
  },
);

test.each(['20.19.0', '22.12.0', '26.0.0'])('Node %s is taken', (node) => {
  expect(ensure({ node, installed: A })).toMatchObject({ status: 0, stderr: '' });
});

test('package.json promises the Nodes that Vite does', () => {
  expect(manifest.engines.node).toBe(lock.packages['node_modules/vite'].engines.node);
});
