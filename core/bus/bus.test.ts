import { describe, expect, test } from 'vitest';
import { type Surroundings, defineChip } from '../devices/chip';
import { MemoryMap } from '../memory/memory-map';
import { AUTOVECTOR, BUS_ERROR, SPURIOUS } from '../memory/system-bus';
import { u16, u32, u8 } from '../state/fields';
import { StandInProcessor } from '../testing/rig';
import { Scheduler } from '../time/scheduler';
import type { PartList } from './board';
import { Bus } from './bus';

const latch = defineChip({
  state: { long: u32(0x1122_3344), word: u16(0x5566), byte: u8(0x77) },
  span: 8,
  outputs: { irq: (chip) => chip.byte === 1 },
  registers: {
    LONG: { offset: 0, read: (chip) => chip.long, write: (chip, value) => (chip.long = value) },
    WORD: { offset: 4, size: 2, read: (chip) => chip.word, write: (chip, value) => (chip.word = value) },
    BYTE: { offset: 7, size: 1, read: (chip) => chip.byte, write: (chip, value) => (chip.byte = value) },
  },
});

const MEMORIES = new MemoryMap({ ram: { kind: 'ram', at: 0x10_0000, size: 0x1000 } });

function build(parts: PartList) {
  const levels: number[] = [];
  const bus = new Bus({ interruptLevel: (level) => levels.push(level), power() {} }, MEMORIES);
  bus.populate(parts, () => ({}) as Surroundings, new Scheduler(new StandInProcessor(), undefined));
  bus.resetDevices();
  return { bus, levels };
}

const TWO = {
  low: { chip: latch, at: 0x100, irq: 'cpu.level.2' },
  high: { chip: latch, at: 0x200, irq: 'cpu.level.5' },
};

describe('the bus', () => {
  test.each([
    { address: 0x100, size: 4, value: 0x1122_3344 },
    { address: 0x101, size: 1, value: 0x22 },
    { address: 0x102, size: 2, value: 0x3344 },
    { address: 0x102, size: 4, value: 0x3344_5566 },
    { address: 0x104, size: 4, value: 0x5566_0077 },
  ] as const)('reads $size bytes at $address most significant first', ({ address, size, value }) => {
    expect(build(TWO).bus.read(address, size)).toBe(value);
  });

  test('cuts a wide write up among narrow registers', () => {
    const { bus } = build(TWO);
    bus.write(0x104, 4, 0xaabb_ccdd);
    expect(bus.fittedPart('low').save()).toMatchObject({ word: 0xaabb, byte: 0xdd });
  });

  test.each([0xff, 0x106, 0x108, 0x1fe, 0xffff_fffe])('gives a bus error for a long at %d', (address) => {
    const { bus } = build(TWO);
    expect([bus.read(address, 4), bus.write(address, 4, 0)]).toEqual([BUS_ERROR, false]);
  });

  test('shows the processor the highest level that is driven', () => {
    const { bus, levels } = build(TWO);
    levels.length = 0;
    for (const [address, value] of [
      [0x107, 1],
      [0x207, 1],
      [0x207, 0],
      [0x107, 0],
    ])
      bus.write(address, 1, value);
    expect(levels).toEqual([2, 5, 2, 0]);
    expect([bus.acknowledgeInterrupt(2), bus.acknowledgeInterrupt(3)]).toEqual([AUTOVECTOR, SPURIOUS]);
  });

  test('keeps a shared level high while any of its parts asks, and the first that asks answers', () => {
    const vectored = (vector: number) => ({ ...latch, behaviour: { ...latch.behaviour, acknowledge: () => vector } });
    const { bus, levels } = build({
      first: { chip: vectored(0x40), at: 0x100, irq: 'cpu.level.5' },
      second: { chip: vectored(0x41), at: 0x200, irq: 'cpu.level.5' },
    });
    const after = (address: number, value: number) => {
      bus.write(address, 1, value);
      return levels.at(-1) && [levels.at(-1), bus.acknowledgeInterrupt(5)];
    };
    const seen = [after(0x207, 1), after(0x107, 1), after(0x207, 0), after(0x207, 1), after(0x107, 0), after(0x207, 0)];
    expect(seen).toEqual([[5, 0x41], [5, 0x40], [5, 0x40], [5, 0x40], [5, 0x41], 0]);
  });

  test('a reset puts back the declared values, and drops the outputs', () => {
    const { bus, levels } = build(TWO);
    bus.write(0x107, 1, 1);
    bus.resetDevices();
    expect([bus.read(0x107, 1), levels.at(-1)]).toEqual([0x77, 0]);
  });

  test('refuses a board whose parts overlap, or whose wire leads nowhere', () => {
    expect(() => build({ ...TWO, high: { ...TWO.high, at: 0x107 } })).toThrow('high overlaps low');
    expect(() => build({ low: { ...TWO.low, irq: 'pic.request.0' } })).toThrow('pic is not on the board');
  });

  test('a chip cannot add a field to itself', () => {
    const write = (chip: object) => Object.assign(chip, { secret: 1 });
    const { bus } = build({
      rogue: { chip: defineChip({ state: {}, span: 4, registers: { R: { offset: 0, write } } }), at: 0 },
    });
    expect(() => bus.write(0, 4, 1)).toThrow('not extensible');
  });
});
