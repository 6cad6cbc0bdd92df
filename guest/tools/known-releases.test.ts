import { expect, onTestFinished, test, vi } from 'vitest';
import { packagesAreToBeHad } from './debian-packages';
import { fakeTools } from './testing/fake-tools';

const system = vi.hoisted(() => ({ release: '' }));
vi.mock('node:fs/promises', () => ({ readFile: async () => `VERSION_CODENAME=${system.release}\n` }));

test.runIf(process.platform === 'linux').each([
  { release: 'bookworm', arch: 'x64', here: true },
  { release: 'bookworm', arch: 'arm64', here: false },
  { release: 'trixie', arch: 'arm64', here: true },
  { release: 'noble', arch: 'x64', here: false },
])('$release on $arch builds with no container: $here', async ({ release, arch, here }) => {
  system.release = release;
  const own = process.arch;
  Object.defineProperty(process, 'arch', { value: arch });
  onTestFinished(() => void Object.defineProperty(process, 'arch', { value: own }));
  fakeTools({ 'dpkg-query': 'exit 1', 'apt-get': 'exit 100' });
  expect(await packagesAreToBeHad(['gcc-m68k-linux-gnu'])).toBe(here);
});
