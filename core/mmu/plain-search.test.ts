import { expect, test } from 'vitest';
import { MemoryMap } from '../memory/memory-map';
import { Seeded } from '../testing/seeded';
import { History, TableSearch, WHOLE_SEARCH } from './table-search';

const RAM_BYTES = 0x1_0000;
const ROOTS = [0x7fff_0002, 0x8000_0002 | 0, 0x0003_0002, 0x7fff_0003];

function searcher(plain: boolean) {
  const map = MemoryMap.ofRam(RAM_BYTES);
  const ram = map.main.contents;
  const counts = { reads: 0 };
  const search = new TableSearch({
    read: (address) => (counts.reads++, ram.contains(address, 4) ? ram.read(address, 4) : -1),
    write: (address, size, value) => (ram.write(address, size, value), true),
    plainMap: plain ? map : undefined,
  });
  return { ram, search, counts };
}

const resultOf = ({ status, levels, descriptorAddress, physical, cacheInhibited }: TableSearch) =>
  [status, levels, descriptorAddress, physical, cacheInhibited].join();

test('the short cut through plain RAM finds what the whole search does', () => {
  const random = new Seeded(1);
  const [short, whole] = [searcher(true), searcher(false)];
  for (let address = 0; address < RAM_BYTES; address += 4) {
    const flags = random.below(0x100) | random.pick([0, 8, 8, 8]);
    const descriptor = (random.below(RAM_BYTES) & ~0xff) | (flags & ~3) | random.pick([0, 1, 1, 2, 2, 2, 3]);
    for (const { ram } of [short, whole]) ram.write(address, 4, descriptor);
  }
  for (let count = 0; count < 20_000; count++) {
    // Not all add up to 32 bits: PLOAD searches while translation is off.
    const tc = random.below(1 << 24) | random.pick([0, 0, 0, 1 << 24]);
    const root = { upper: random.pick(ROOTS), lower: random.below(RAM_BYTES) };
    const history = random.pick([History.None, History.Used, History.UsedAndModified]);
    const [address, space] = [random.value() | 0, random.below(7)];
    for (const { search } of [short, whole]) search.run(tc, root, address, space, history, WHOLE_SEARCH);
    expect(resultOf(short.search)).toBe(resultOf(whole.search));
  }
  expect(short.ram.readBytes(0, RAM_BYTES)).toEqual(whole.ram.readBytes(0, RAM_BYTES));
  expect(short.counts.reads).toBeLessThan(whole.counts.reads * 0.95);
});
