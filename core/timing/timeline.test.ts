import { describe, expect, test } from 'vitest';
import { Random } from '../../tests/conformance/random';
import { rowsOf } from '../chipset/rows';
import { Decoder } from '../cpu/decoder';
import { CODE, DATA, HANDLERS, INTERRUPT_STACK, longWords, NOP } from '../cpu/testing';
import { fillPattern } from '../cpu/testing/forms';
import { timesOf } from './tables';
import { CED, ED, EI, FASTEST_RAM, sum, TimedRig } from './testing/timed-rig';

describe("the worked examples of the MC68030 User's Manual", () => {
  /** ADD.L -(A1),D1; AND.L D1,([A2]); MOVE.L (A6),(8,A1); TAS (A3)+; NEG.L D3 */
  const STREAM = [0xd2a1, 0xc3b2, 0x0151, 0x2356, 0x0008, 0x4adb, 0x4483];
  const POINTER = DATA + 0x20;
  const registers = { a1: DATA + 0x14, a2: POINTER, a3: DATA + 0x50, a6: DATA + 0x40 };

  function rigWith(waitStates: number, cacr: number) {
    const rig = new TimedRig({ ram: { ...FASTEST_RAM, waitStates } }).control(cacr);
    rig.loadLongs(POINTER, DATA + 0x30);
    return rig;
  }

  // The manual calls the second SUBA.L, and gives it the figures of its table's SUBA.W.
  test('11.3.4: ADD.L A1,D1 and SUBA D1,A2 take 6 clocks', () => {
    expect(new TimedRig().timeCached([0xd289, 0x94c1], {}, 2)).toEqual([2, 4]);
  });

  test('11.3.4: five instructions with effective addresses take 40', () => {
    expect(rigWith(0, 0).timeCached(STREAM, registers, 5)).toEqual([4 + 2, 10 + 3, 3 - 1 + (4 - 1), 2 + 12, 2]);
  });

  test('11.3.4: EORI.W #$400,-(A1) and ADDI.L #$6000FF,D1 take 12', () => {
    expect(sum(rigWith(0, 0).timeCached([0x0a61, 0x0400, 0x0681, 0x0060, 0x00ff], registers, 2))).toBe(12);
  });

  test('11.4: four of them take 37 when their operands are in the data cache', () => {
    expect(rigWith(0, ED).timeCached(STREAM, registers, 4)).toEqual([3 + 2, 10 + 3, 2 - 1 + 4, 2 + 12]);
  });

  test('11.5: and 45 with two wait states, when the pointer is not', () => {
    const rig = rigWith(2, ED);
    rig.timeCached(STREAM, registers, 4);
    rig.control(EI | ED | CED, POINTER);
    expect(rig.time(STREAM, registers, 4)).toEqual([3 + 2, 12 + 5, 2 - 1 + 6, 2 + 14]);
  });

  test.each([0, 1, 2, 3, 5])("11.6.7: MOVEM of four registers with %i wait states is the footnote's", (w) => {
    const [n, addressTime] = [4, 2];
    const time = (opcode: number) => rigWith(w, 0).timeCached([opcode, 0x000f], { a0: DATA })[0] - addressTime;
    expect(time(0x4cd0)).toBe(8 + 4 * n + Math.max(0, w - 2) * n);
    expect(time(0x48d0)).toBe(4 + 2 * n + (n - 1) * w + Math.max(0, w - 2));
  });
});

describe("the worked examples of the MC68020 User's Manual, tables 8-2 and 8-3", () => {
  /** MOVE.L D4,(A1)+; ADD.L D4,D5; MOVE.L (A1),-(A2); ADD.L D5,D6 */
  const STREAM = [0x22c4, 0xda84, 0x2511, 0xdc85];
  const registers = { a1: DATA, a2: DATA + 0x100 };
  const rigWith = (waitStates: number) => new TimedRig({ cpu: '68020', ram: { ...FASTEST_RAM, waitStates } });

  test('example 1, with no cache, from an odd word: 16 clocks', () => {
    expect(rigWith(0).time(STREAM, registers, 4, CODE + 2)).toEqual([6, 0, 9, 1]);
  });

  test('example 2, from an even word: 16', () => {
    expect(rigWith(0).time(STREAM, registers, 4)).toEqual([4, 3, 6, 3]);
  });

  test('example 3, in the cache: 12', () => {
    expect(rigWith(0).timeCached(STREAM, registers, 4)).toEqual([4, 0, 7, 1]);
  });

  test('example 4, with a wait state: 13', () => {
    expect(rigWith(1).timeCached(STREAM, registers, 4)).toEqual([5, 0, 8, 0]);
  });

  test('each by itself takes its cache case, and at worst its worst case', () => {
    expect(STREAM.flatMap((word) => rigWith(0).timeCached([word], registers))).toEqual([4, 2, 7, 2]);
    expect(STREAM.flatMap((word) => rigWith(0).time([word], registers, 1, CODE + 2))).toEqual([6, 3, 9, 3]);
  });

  test('8.2: MULU.L D7,D1 and DIVS.L #$10000,D3 take 45 and 96', () => {
    expect(rigWith(0).timeCached([0x4c07, 0x1000, 0x4c7c, 0x3803, 1, 0], {}, 2)).toEqual([45, 96]);
  });
});

/** Sums of the tables' entries: the cache case on the 68030 and on the 68020. */
// prettier-ignore
const CACHE_CASES: [string, number[], number, number][] = [
  ['moveq #1,d0',               [0x7001],                           2,      2],
  ['move.l (a0),d0',            [0x2010],                           3 + 2,  6],
  ['move.l d0,-(a0)',           [0x2100],                           4,      5],
  ['move.l (4,a0),(8,a0)',      [0x2168, 4, 8],                     4 + 2,  8],
  ['move.l #1,$8000.l',         [0x23fc, 0, 1, 0, DATA],            4 + 6,  10],
  ['move.w (2,a0,d1.l),d0',     [0x3030, 0x1802],                   6 + 2,  9],
  ['tst.l ([$8000.l],4)',       [0x4ab0, 0x01f2, 0, DATA, 4],       18 + 2, 20 + 2],
  ['add.l d0,(a0)',             [0xd190],                           3 + 3,  4 + 4],
  ['addi.l #1,(a0)+',           [0x0698, 0, 1],                     7 + 3,  8 + 4],
  ['cmpi.w #1,d0',              [0x0c40, 1],                        2 + 2,  2 + 2],
  ['clr.l (a0)',                [0x4290],                           2 + 3,  2 + 4],
  ['lea (4,a0),a1',             [0x43e8, 4],                        2 + 2,  2 + 2],
  ['mulu.w d1,d0',              [0xc0c1],                           28,     27],
  ['divu.w d1,d0',              [0x80c1],                           44,     44],
  ['lsl.l d1,d0',               [0xe3a8],                           6,      6],
  ['lsl.b d2,d0, past 8 bits',  [0xe528],                           8,      6],
  ['btst #1,(a0)',              [0x0810, 1],                        3 + 4,  4 + 4],
  ['bftst (a0){0:32}',          [0xe8d0, 0x0000],                   2 + 10, 2 + 11],
  ['bftst (a0){1:32}',          [0xe8d0, 0x0040],                   2 + 14, 2 + 15],
  ['abcd -(a0),-(a0)',          [0xc108],                           13,     16],
  ['movep.l (0,a0),d0',         [0x0148, 0],                        14,     18],
  ['movem.l d0-d2,(a0)',        [0x48d0, 7],                        2 + 10, 2 + 13],
  ['cas.l d3,d1,(4,a0), equal', [0x0ee8, 0x00c3, 4],                4 + 13, 4 + 15],
  ['cas.l d1,d1,(4,a0), not',   [0x0ee8, 0x0041, 4],                4 + 11, 4 + 12],
  ['bne.s, taken',              [0x6602],                           6,      6],
  ['beq.s, not taken',          [0x6702],                           4,      4],
  ['dbf d2, going round',       [0x51ca, 2],                        6,      6],
  ['dbf d3, at its end',        [0x51cb, 2],                        10,     10],
  ['bsr.s',                     [0x6102],                           6,      7],
  ['jsr (a1)',                  [0x4e91],                           2 + 4,  2 + 5],
  ['link a6,#0',                [0x4e56, 0],                        4,      5],
  ['ori.w #0,sr',               [0x007c, 0],                        12,     12],
  ['trap #0',                   [0x4e40],                           18,     20],
  ['illegal',                   [0x4afc],                           18,     20],
  ['trapne',                    [0x56fc],                           22,     25],
  ['reset',                     [0x4e70],                           518,    518],
];

const OPERANDS = { a0: DATA, a1: CODE + 0x20, d1: 3, d2: 9, d3: 0, ccr: '-----' };

function rigFor(cpu: '68020' | '68030') {
  const rig = new TimedRig({ cpu });
  rig.loadLongs(DATA, DATA + 0x40);
  return rig;
}

test.each(CACHE_CASES)('%s takes its cache case', (_name, words, on68030, on68020) => {
  const at = CODE + 0x40;
  const clocks = (['68030', '68020'] as const).flatMap((cpu) => rigFor(cpu).timeCached(words, OPERANDS, 1, at));
  expect(clocks).toEqual([on68030, on68020]);
});

/** The model has no such column: it finds these from the cache case and the bus. */
// prettier-ignore
test.each([
  ['add.l d1,d0',    [0xd081],    2],
  ['move.l d0,(a0)', [0x2080],    4],
  ['add.l d0,(a0)',  [0xd190],    3 + 4],
  ['mulu.w d1,d0',   [0xc0c1],    28],
  ['bne.s, taken',   [0x6602],    8],
  ['bsr.s',          [0x6102],    9],
  ['jmp (a1)',       [0x4ed1],    2 + 6],
  ['jsr (a1)',       [0x4e91],    2 + 7],
  ['trap #0',        [0x4e40],    20],
  ['ori.w #0,sr',    [0x007c, 0], 14],
])("%s takes the 68030's no-cache case, as the mean of both alignments", (_name, words, expected) => {
  const clocks = [CODE, CODE + 2].flatMap((at) => rigFor('68030').time(words, OPERANDS, 1, at));
  expect(Math.ceil(sum(clocks) / 2)).toBe(expected);
});

describe.each([
  { cpu: '68030', interrupt: 23, rte: 18, longFault: 62 },
  { cpu: '68020', interrupt: 26, rte: 21, longFault: 79 },
] as const)('exceptions on the $cpu', ({ cpu, interrupt, rte, longFault }) => {
  test("an interrupt and its RTE take the tables' clocks", () => {
    const rig = new TimedRig({ cpu, usual: FASTEST_RAM }).control(EI);
    const [, clocks] = [0, 1].map(() => {
      rig.time([NOP], { sr: 0x2000 }, 0, CODE + 0x40);
      rig.processor.setInterruptLevel(1);
      const before = rig.processor.clocks;
      rig.step(2);
      rig.processor.setInterruptLevel(0);
      return rig.processor.clocks - before;
    });
    expect(clocks).toBe(interrupt + 2 + rte);
  });

  test('a bus error takes the long frame, and at least the time that the bus timer took', () => {
    const rig = new TimedRig({ cpu });
    const [clocks] = rig.timeCached([0x2080], { a0: 0xdead_0000, a7: INTERRUPT_STACK }, 1, CODE + 0x40);
    expect(rig.registers.pc).toBe(HANDLERS + 2 * 4);
    expect(clocks).toBeGreaterThanOrEqual(longFault);
    expect(rig.dataCycles[0]).toMatchObject({ kind: 'write', end: 'bus error', clocks: 23 });
  });
});

describe("the FPU (MC68881/MC68882 User's Manual, tables 8-2 and 8-3)", () => {
  const FNOP = [0xf280, 0];
  const FNOP_CLOCKS = 18;

  // prettier-ignore
  test.each([
    ['fadd.x fp0,fp1',  [0xf200, 0x00a2], 51,      56],
    ['fsin.x fp0,fp1',  [0xf200, 0x008e], 391,     394],
    ['fmul.d (a0),fp1', [0xf210, 0x54a3], 2 + 98,  2 + 95],
    ['fmove.s (a0),fp1', [0xf210, 0x4480], 2 + 52, 2 + 34],
    ['fabs.l d0,fp1',   [0xf200, 0x4098], 62 - 5,  68 - 5],
    ['fmove.x fp0,(a0)', [0xf210, 0x6800], 2 + 72, 2 + 50],
  ])('%s takes its overall time', (_name, words, ...expected) => {
    const clocks = (['68881', '68882'] as const).map((fpu) => sum(new TimedRig({ fpu }).timeCached([...words, ...FNOP], { a0: DATA }, 2)));
    expect(clocks.map((total) => total - FNOP_CLOCKS)).toEqual(expected);
  });

  test('integer work goes on beside it', () => {
    const clocks = new TimedRig({ fpu: '68882' }).timeCached([0xf200, 0x00a0, 0x80fc, 1, ...FNOP], {}, 3);
    expect(sum(clocks)).toBe(108 + FNOP_CLOCKS);
  });
});

test.each(['68020', '68030'] as const)('every instruction of the %s has a time', (cpu) => {
  const random = new Random(1);
  const rows = rowsOf(new TimedRig({ cpu, ...(cpu === '68020' && { mmu: '68851' }) }).cpu.chips);
  const decoder = new Decoder(rows);
  const untimed = new Set<string>();
  for (const { bits, extension } of rows.flatMap((row) => Array(40).fill(row))) {
    const start = [bits, extension ?? []].flat().map((pattern) => fillPattern(pattern, {}, random));
    const words = Uint16Array.from([...start, ...longWords(...Array.from({ length: 6 }, () => random.long()))]);
    const instruction = decoder.decode((offset) => words[offset / 2]);
    const { address, operation } = timesOf(instruction, words, { cpu, fpu: '68881' });
    if (!(operation.clocks + (address?.clocks ?? 0) > 0)) untimed.add(instruction.row.name);
  }
  // Their time is that of their frame.
  expect([...untimed].sort()).toEqual(['DC.W', 'ILLEGAL', 'RTE', 'TRAP']);
});
