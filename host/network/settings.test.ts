import { expect, test } from 'vitest';
import { networkSchema } from './schema';
import { applyNetworkOptions, DEFAULT_NETWORK, parseForward } from './settings';

test('a forward is TCP unless it says otherwise', () => {
  expect(['8080:80', 'UDP:0:53'].map(parseForward)).toEqual([
    { protocol: 'tcp', hostPort: 8080, guestPort: 80 },
    { protocol: 'udp', hostPort: 0, guestPort: 53 },
  ]);
});

test.each(['', '80', '1:2:3', '-1:80', 'sctp:1:2', '0.0.0.0:80:80', '65536:80', '80:0'])('%j is no forward', (text) => {
  expect(() => parseForward(text)).toThrow(/HOSTPORT:GUESTPORT|port must be/);
});

test("options add to a machine's forwards, and may not repeat one", () => {
  const machine = { ...DEFAULT_NETWORK, forwards: [parseForward('8080:80')] };
  expect(applyNetworkOptions(machine, { forward: [parseForward('udp:8080:80')] }).forwards).toHaveLength(2);
  expect(() => applyNetworkOptions(machine, { forward: [parseForward('8080:23')] })).toThrow('8080 is forwarded twice');
});

test('a machine file may not forward more than 64 ports', () => {
  const forwards = Array(65).fill({ hostPort: 0, guestPort: 80 });
  expect(networkSchema.safeParse({ forwards }).error?.message).toContain('at most 64');
});
