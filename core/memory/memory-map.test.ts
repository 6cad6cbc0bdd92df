import { expect, test } from 'vitest';
import { NEVER_WRITTEN } from './arena';
import { Direct, MemoryMap, ON_THE_BUS } from './memory-map';

const ram = { kind: 'ram', at: 0xffff_e000, size: 0x2000 } as const;

test('the main RAM comes first in the arena, and offsets lead back to their addresses', () => {
  const map = new MemoryMap({ rom: { kind: 'rom', at: 0x8000_0000, size: 0x1000 }, ram });
  const addresses = [0xffff_e000, 0xffff_ffff, 0x8000_0000, 0x8000_0fff];
  const offsets = [0, 0x1fff, 0x2000, 0x2fff];
  expect(addresses.map((address) => map.offsetOf(address, Direct.Read))).toEqual(offsets);
  expect(addresses.map((address) => map.offsetOf(address | 0, Direct.Read))).toEqual(offsets);
  expect(offsets.map((offset) => map.physicalOf(offset) >>> 0)).toEqual(addresses);
  for (const address of [0, 0xffff_dfff, 0xffff_fffd, 0x7fff_ffff, 0x8000_0ffd])
    expect(map.offsetOf(address, Direct.Read, 4)).toBe(ON_THE_BUS);
});

test.each([
  { rom: { at: 0xffff_d000, size: 0x2000 }, cause: 'ram overlaps rom' },
  { rom: { at: 0x800, size: 0x1000 }, cause: 'rom is not whole pages' },
])('a map in which $cause is refused', ({ rom, cause }) => {
  expect(() => new MemoryMap({ ram, rom: { kind: 'rom', ...rom } })).toThrow(cause);
});

test('two readers can each ask what was written since they last looked', () => {
  const { arena, main } = new MemoryMap({ ram });
  const physical = main.contents.seenAt(ram.at);
  const pagesAfter = (generation: number) =>
    [0, 0x1000].map((page) => physical.isWrittenAfter(generation, ram.at + page, 0x1000));
  expect(pagesAfter(NEVER_WRITTEN)).toEqual([false, false]);
  const first = arena.endGeneration();
  physical.write(0xffff_fffc, 4, 1);
  const second = arena.endGeneration();
  physical.write(ram.at, 1, 1);
  expect([pagesAfter(first), pagesAfter(second)]).toEqual([
    [true, true],
    [true, false],
  ]);
});
