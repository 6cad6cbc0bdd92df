import { afterEach, expect, test, vi } from 'vitest';
import { ensurePackages } from './debian-packages';
import { fakeTools } from './testing/fake-tools';

const INSTALL = 'apt-get install -y --no-install-recommends flex bc';
const WANTED = ['make', 'flex', 'bc'];

function computer({ user, sudo = '' }) {
  vi.spyOn(process, 'getuid').mockReturnValue(user);
  const calls = fakeTools({
    'dpkg-query': 'echo installed make 4.3; echo config-files flex 2.6; exit 1',
    'apt-get': '',
    sudo,
  });
  return () => calls().filter((call) => call.includes('install -y'));
}

afterEach(() => vi.restoreAllMocks());

test('root installs what is missing, unasked', async () => {
  const installs = computer({ user: 0 });
  const askToInstall = vi.fn();
  await ensurePackages(WANTED, { askToInstall });
  expect(installs()).toEqual([INSTALL]);
  expect(askToInstall).not.toHaveBeenCalled();
});

test('another user is shown the command, which runs through sudo once they agree', async () => {
  const installs = computer({ user: 1000 });
  const askToInstall = vi.fn(async () => true);
  await ensurePackages(WANTED, { askToInstall });
  expect(askToInstall).toHaveBeenCalledWith(`sudo ${INSTALL}`);
  expect(installs()).toEqual([`sudo ${INSTALL}`]);
});

test.each([
  { when: 'the user declines', askToInstall: async () => false, attempts: 0 },
  { when: 'there is nobody to ask', askToInstall: undefined, attempts: 0 },
  { when: 'sudo fails', askToInstall: async () => true, attempts: 1 },
])('the error names the packages and the command when $when', async ({ askToInstall, attempts }) => {
  const installs = computer({ user: 1000, sudo: 'exit 1' });
  await expect(ensurePackages(WANTED, { askToInstall })).rejects.toThrow(
    `These Debian packages are missing: flex, bc. Install them with: sudo ${INSTALL}`,
  );
  expect(installs()).toHaveLength(attempts);
});

test('nothing is installed when nothing is missing', async () => {
  const installs = computer({ user: 0 });
  await ensurePackages(['make']);
  expect(installs()).toEqual([]);
});
