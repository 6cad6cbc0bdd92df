import { describe, expect, test } from 'vitest';
import { CODE, DATA, DEVICE, NOP } from '../cpu/testing';
import type { Size } from '../memory/ram';
import { SPURIOUS } from '../memory/system-bus';
import { BusMaster } from './bus-master';
import type { Halt, Port } from './ports';
import { EI, FASTEST_RAM, sum, TimedRig } from './testing/timed-rig';

const READ = { 1: 0x1010, 2: 0x3010, 4: 0x2010 };
const WRITE = { 1: 0x1080, 2: 0x3080, 4: 0x2080 };
const WIDTHS: Size[] = [4, 2, 1];

describe.each(['68020', '68030'] as const)("the %s's bus (MC68020 User's Manual, section 5)", (cpu) => {
  const onDevice = (port: Partial<Port>) =>
    new TimedRig({ cpu, parts: { device: { bytes: 4, waitStates: 0, ...port } } });

  /** By A1 and A0, the cycles on a port of 32, 16 and 8 bits. */
  test.each([
    [1, ['1:1:1', '1:1:1', '1:1:1', '1:1:1']],
    [2, ['1:1:2', '1:2:2', '1:1:2', '2:2:2']],
    [4, ['1:2:4', '2:3:4', '2:2:4', '2:3:4']],
  ] as const)('table 5-6: an operand of %i bytes', (size, expected) => {
    for (const opcode of [READ[size], WRITE[size]]) {
      const counts = [0, 1, 2, 3].map((offset) =>
        WIDTHS.map((bytes) => {
          const rig = onDevice({ bytes });
          rig.time([opcode], { a0: DEVICE + offset });
          return rig.dataCycles.length;
        }).join(':'),
      );
      expect(counts).toEqual(expected);
    }
  });

  test('table 5-6: a prefetch is two words from a long boundary, in 1:2:4 cycles', () => {
    const fetches = WIDTHS.map((bytes) => {
      const rig = new TimedRig({ cpu, ram: { bytes, waitStates: 0 } });
      rig.time([NOP], {}, 1, CODE + 2);
      return rig.cycles.map(({ address }) => address - CODE);
    });
    expect(fetches).toEqual([[8], [8, 10], [8, 9, 10, 11]]);
  });

  test('5.2.2: a long goes to an odd address of a word port as a byte, a word and a byte', () => {
    const rig = onDevice({ bytes: 2 });
    rig.time([WRITE[4]], { a0: DEVICE + 1, d0: 0x1122_3344 });
    expect(rig.dataCycles.map(({ address, size, data }) => [address - DEVICE, size, data])).toEqual([
      [1, 4, 0x11],
      [2, 3, 0x2233],
      [4, 1, 0x44],
    ]);
  });

  test('an asynchronous cycle takes three clocks and its wait states, and the next follows it', () => {
    const rig = onDevice({ bytes: 2, waitStates: 4 });
    rig.time([READ[4]], { a0: DEVICE });
    const [first, second] = rig.dataCycles;
    expect([first.clocks, second.clock - first.clock, second.clocks]).toEqual([7, 7, 7]);
  });

  test('only the 68030 has a cycle of two clocks', () => {
    const rig = new TimedRig({ cpu });
    rig.time([READ[4]], { a0: DATA });
    expect(rig.dataCycles.map(({ clocks }) => clocks)).toEqual([cpu === '68030' ? 2 : 3]);
  });

  test.each([
    ['TAS', [0x4ad0], 'read write'],
    ['CAS', [0x0ed0, 0x0040], 'read write'],
    ['CAS2', [0x0efc, 0x8040, 0x9040], 'read read write write'],
  ])('5.3.3: %s keeps the bus locked, with no fetch between its cycles', (_name, words, kinds) => {
    const rig = new TimedRig({ cpu });
    rig.time(words, { a0: DATA, a1: DATA + 8 }, 1, CODE + 2);
    const locked = rig.cycles.slice(rig.cycles.findIndex((cycle) => cycle.locked));
    expect(locked.map((cycle) => (cycle.locked ? cycle.kind : 'unlocked')).join(' ')).toBe(kinds);
  });

  test.each([
    { answer: 0x40, vector: 0x40, end: 'done' },
    { answer: SPURIOUS, vector: 24, end: 'bus error' },
  ])('5.4.1: an interrupt is acknowledged in CPU space, with its level on A3 to A1', ({ answer, vector, end }) => {
    const rig = new TimedRig({ cpu });
    rig.time([NOP], { sr: 0x2000 }, 0);
    rig.bus.vector = answer;
    rig.processor.setInterruptLevel(5);
    rig.step();
    expect(rig.cycles[0]).toMatchObject({ kind: 'interrupt', space: 7, address: 0xffff_fffb, size: 1, end });
    expect(rig.vector).toBe(vector);
  });

  test('5.4.2: BKPT is an illegal instruction if its acknowledge ends in a bus error', () => {
    const rig = new TimedRig({ cpu });
    rig.time([0x484b]);
    expect(rig.dataCycles[0]).toMatchObject({ kind: 'breakpoint', space: 7, address: 3 << 2, end: 'bus error' });
    expect(rig.frame).toMatchObject({ vector: 4, pc: CODE });
  });

  test('5.4.2: otherwise the word that answers runs in its place, after two cycles on a byte port', () => {
    const MOVE_WORD_TO_D0 = 0x303c;
    const rig = new TimedRig({ cpu, usual: { bytes: 1, waitStates: 0 }, acknowledgeBreakpoint: () => MOVE_WORD_TO_D0 });
    rig.time([0x484b, 0x1234]);
    expect(rig.dataCycles.map(({ data }) => data)).toEqual([0x30, 0x3c]);
    expect(rig.registers).toMatchObject({ d0: 0x1234, pc: CODE + 4 });
  });

  test.each([
    ['read', 0x0000],
    ['write', 0x0800],
  ])('5.4: a %s by MOVES in CPU space runs a cycle there, which the bus timer ends', (kind, extension) => {
    const rig = new TimedRig({ cpu });
    rig.time([0x0e90, extension], { a0: 0x2_e000, sfc: 7, dfc: 7 });
    expect(rig.cycles.filter(({ space }) => space === 7)).toMatchObject([
      { kind, address: 0x2_e000, end: 'bus error' },
    ]);
    expect(rig.vector).toBe(2);
  });

  test('5.5.2: a cycle that ends with BERR and HALT is run again, unchanged, once HALT is negated', () => {
    const halts: Halt[] = [{ clocks: 10, retry: true }];
    const rig = onDevice({ halts: () => halts.pop() });
    rig.time([0x4ad0], { a0: DEVICE });
    const [refused, again, write] = rig.dataCycles;
    expect(again).toEqual({ ...refused, clock: refused.clock + 3 + 10, end: 'done' });
    expect([refused.end, refused.locked, write.kind, rig.vector]).toEqual(['retry', true, 'write', undefined]);
  });

  test('5.5.3: HALT holds back the next bus cycle, but not code that is in the cache', () => {
    const rig = onDevice({ halts: () => ({ clocks: 100, retry: false }) });
    const MULU = 0xc2c2;
    const clocks = rig.timeCached([READ[4], MULU, MULU, 0x2011], { a0: DEVICE, a1: DATA }, 4);
    const [halted, next] = rig.dataCycles;
    expect([halted.end, next.clock - halted.clock]).toEqual(['halt', 3 + 100]);
    expect(sum(clocks.slice(0, 3))).toBeLessThan(70);
  });

  test('5.7: the processor loses the cycles of a DMA master only when it wants the bus', () => {
    const cycle = cpu === '68030' ? 2 : 3;
    const [inCache, onBus] = [[0xd081], [READ[4]]].map((words) => {
      const rig = new TimedRig({ cpu, ram: FASTEST_RAM }).control(EI);
      const [undisturbed] = rig.timeCached(words, { a0: DATA });
      rig.time(words, { a0: DATA }, 0);
      const before = rig.processor.clocks;
      new BusMaster('disk', rig.ram, rig.processor, false).writeBytes(DATA + 0x100, new Uint8Array(512));
      rig.step();
      return rig.processor.clocks - before - undisturbed;
    });
    expect(inCache).toBe(0);
    expect(onBus).toBeGreaterThanOrEqual(128 * cycle);
    expect(onBus).toBeLessThanOrEqual(128 * cycle + 2);
  });
});
