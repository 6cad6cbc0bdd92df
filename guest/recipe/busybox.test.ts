import { expect, test } from 'vitest';
import { applyFragment, busyboxStep } from './busybox';
import { checkPathForMake, settingsOf } from './step';

test('a fragment turns options on and off and changes values, and leaves the rest', () => {
  const whole = '# CONFIG_STATIC is not set\nCONFIG_TC=y\nCONFIG_TCPSVD=y\nCONFIG_MAX_LEN=1024\n';
  expect(applyFragment(whole, '# Why.\nCONFIG_TC=n\nCONFIG_STATIC=y\nCONFIG_MAX_LEN=4096\n')).toBe(
    'CONFIG_STATIC=y\n# CONFIG_TC is not set\nCONFIG_TCPSVD=y\nCONFIG_MAX_LEN=4096\n',
  );
});

test('comments and order are no part of a configuration', () => {
  expect(settingsOf('# One.\nCONFIG_B=y\n\nCONFIG_A=n\n')).toEqual(settingsOf('CONFIG_A=n\n# Two.\nCONFIG_B=y\n'));
  expect(settingsOf('CONFIG_A=n\n')).not.toEqual(settingsOf('CONFIG_A=y\n'));
});

test('a new source or compiler makes a new BusyBox', async () => {
  const keyFor = async (version, toolchain) => (await busyboxStep({ version, folder: '' }, toolchain)).key;
  const keys = [await keyFor('1', 'a'), await keyFor('1', 'a'), await keyFor('2', 'a'), await keyFor('1', 'b')];
  expect(new Set(keys).size).toBe(3);
});

test('a folder that make cannot take is refused, with the way out', () => {
  expect(() => checkPathForMake('/home/a b/.cache')).toThrow('holds " ": set TRENTE_CACHE');
  expect(() => checkPathForMake('/home/zoé.x-y_1@z/.cache')).not.toThrow();
});
