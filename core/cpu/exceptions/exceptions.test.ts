/** Sections are those of the MC68030 User's Manual. */
import { beforeEach, describe, expect, test } from 'vitest';
import { AUTOVECTOR, SPURIOUS } from '../../memory/system-bus';
import { CODE, DATA, ENGINES, HANDLERS, INTERRUPT_STACK, MASTER_STACK, NOP, Rig, RTE, USER_STACK } from '../testing';

const [T1, T0, S, M] = [0x8000, 0x4000, 0x2000, 0x1000];
const TRAP_0 = 0x4e40;
const STOP = 0x4e72;

describe.each(ENGINES)('on the %s', (engine) => {
  let rig: Rig;
  beforeEach(() => void (rig = new Rig(engine)));

  describe('traps (table 8-1, figures 8-1 to 8-4)', () => {
    test.each([
      ['ILLEGAL', [0x4afc], 4],
      ['BKPT that nothing acknowledges', [0x4849], 4],
      ['MOVE.B A0,D0', [0x1008], 4],
      ['the 68020’s CALLM', [0x06d0, 0], 4],
      ['MOVEC with the 68040’s TC', [0x4e7a, 0x0003], 4],
      ['an A-line word', [0xa123], 10],
      ['a word for a coprocessor that is absent', [0xfe00, 0], 11],
    ])('%s stacks its own address', (_, words, vector) => {
      rig.execute(words, { sr: 0x2015 });
      expect(rig.frame).toEqual({ sr: 0x2015, pc: CODE, format: 0, vector });
      expect(rig.registers).toMatchObject({ pc: HANDLERS + 4 * vector, a7: INTERRUPT_STACK - 8 });
    });

    test.each([
      ['ANDI to SR', [0x027c, 0]],
      ['EORI to SR', [0x0a7c, 0]],
      ['ORI to SR', [0x007c, 0]],
      ['MOVE (A0)+,SR', [0x46d8]],
      ['MOVE SR,D0', [0x40c0]],
      ['MOVE A0,USP', [0x4e60]],
      ['MOVE USP,A0', [0x4e68]],
      ['MOVEC from VBR', [0x4e7a, 0x0801]],
      ['MOVEC to VBR', [0x4e7b, 0x0801]],
      ['MOVES', [0x0e10, 0]],
      ['RESET', [0x4e70]],
      ['RTE', [RTE]],
      ['STOP', [STOP, 0]],
      ['FSAVE', [0xf310]],
      ['cpSAVE for the MMU', [0xf110]],
      ['cpRESTORE for a coprocessor that is absent', [0xf550]],
    ])('%s is privileged (8.1.6)', (_, words) => {
      expect(rig.execute(words, { sr: 0, a0: DATA })).toMatchObject({ sr: S, a0: DATA, usp: USER_STACK });
      expect(rig.frame).toEqual({ sr: 0, pc: CODE, format: 0, vector: 8 });
    });

    test.each([0, 15])('TRAP #%i stacks the next address', (number) => {
      rig.execute([TRAP_0 + number]);
      expect(rig.frame).toEqual({ sr: 0x2700, pc: CODE + 2, format: 0, vector: 32 + number });
    });

    test.each([
      ['DIVU.W #0,D0', [0x80fc, 0], 5],
      ['DIVS.W D1,D0', [0x81c1], 5],
      ['DIVS.L D1,D0', [0x4c41, 0x0800], 5],
      ['CHK.W #1,D0', [0x41bc, 1], 6],
      ['CHK2.L (A0),D0', [0x04d0, 0x0800], 6],
      ['TRAPV', [0x4e76], 7],
      ['TRAPVS.L #0', [0x59fb, 0, 0], 7],
    ])('%s stacks both addresses, in the six-word frame', (_, words, vector) => {
      expect(rig.execute(words, { d0: 2, a0: DATA, ccr: 'V' }).d0).toBe(2);
      expect(rig.frame).toMatchObject({ pc: CODE + 2 * words.length, format: 2, vector, instructionAddress: CODE });
    });

    test('an FPU’s trap in mid-instruction has format $9, and RTE goes on after it', () => {
      // FMOVE.L #$6000,FPCR enables OPERR; FMOVE.L #$1000,FP0; FMOVE.B FP0,(A0) raises it.
      rig.execute([0xf23c, 0x9000, 0, 0x6000, 0xf23c, 0x4000, 0, 0x1000, 0xf210, 0x7800], { a0: DATA }, 3);
      expect(rig.frame).toMatchObject({ format: 9, vector: 52, instructionAddress: CODE + 16 });
      expect(rig.returnFromHandler()).toMatchObject({ pc: CODE + 20, a7: INTERRUPT_STACK });
    });

    test('VBR moves the table', () => {
      rig.loadLongs(DATA + 32 * 4, 0x1234);
      expect(rig.execute([0x4e7b, 0x8801, TRAP_0], { a0: DATA }, 2).pc).toBe(0x1234);
    });
  });

  describe('three stack pointers (4.1)', () => {
    test.each([
      [0, USER_STACK],
      [M, USER_STACK],
      [S, INTERRUPT_STACK],
      [S | M, MASTER_STACK],
    ])('with SR %i, A7 is %i', (sr, a7) => expect(rig.execute([0x46fc, sr]).a7).toBe(a7));

    test('a trap keeps M, and so may use the master stack', () => {
      expect(rig.execute([TRAP_0], { sr: M })).toMatchObject({ sr: S | M, a7: MASTER_STACK - 8, isp: INTERRUPT_STACK });
      expect(rig.returnFromHandler()).toMatchObject({ sr: M, a7: USER_STACK, msp: MASTER_STACK });
    });

    test('MOVEC reaches each, whether it is A7 or not', () => {
      const words = [0x4e7b, 0x0804, 0x4e7b, 0x1803, 0x4e7b, 0x2800, 0x4e7a, 0x3804];
      expect(rig.execute(words, { d0: 0x10, d1: 0x20, d2: 0x30 }, 4)).toMatchObject({
        a7: 0x10,
        msp: 0x20,
        usp: 0x30,
        d3: 0x10,
      });
    });

    test('the status register has no other bits', () => expect(rig.execute([0x46fc, 0x3fff]).sr).toBe(0x371f));
  });

  describe('tracing (8.1.7)', () => {
    test('T1 traces each instruction, with format $2, and not the handler', () => {
      expect(rig.execute([0x7001], { sr: T1 })).toMatchObject({ d0: 1, sr: S });
      expect(rig.frame).toEqual({ sr: T1, pc: CODE + 2, format: 2, vector: 9, instructionAddress: CODE });
    });

    test.each([
      ['MOVEQ', [0x7001], false],
      ['a branch that is not taken', [0x6702], false],
      ['DBRA that ends its loop', [0x51c8, 4], false],
      ['MOVE to CCR', [0x44c0], false],
      ['a branch that is taken', [0x6602], true],
      ['JMP', [0x4ed0], true],
      ['BSR', [0x6102], true],
      ['RTS', [0x4e75], true],
      ['TRAP', [TRAP_0], true],
      ['ORI to SR', [0x007c, 0], true],
    ])('T0 and %s', (_, words, traced) => {
      rig.execute(words, { sr: T0 | S, a0: DATA });
      expect(rig.vector).toBe(traced ? 9 : undefined);
    });

    test('it is the bits before an instruction that count', () => {
      expect(rig.execute([0x007c, T1, 0x027c, 0x2700]).pc).toBe(CODE + 4);
      rig.step();
      expect(rig.frame).toMatchObject({ vector: 9, sr: 0x2700, pc: CODE + 8 });
    });

    test('a trap’s frame comes first, and the trace points to its handler', () => {
      const { a7 } = rig.execute([TRAP_0], { sr: T1 });
      expect(rig.frame).toMatchObject({ vector: 9, sr: S, pc: HANDLERS + 4 * 32 });
      expect(rig.frameAt(a7 + 12)).toMatchObject({ vector: 32, sr: T1, pc: CODE + 2 });
    });

    test.each([0x4afc, 0xa000, RTE])('%i is not executed, so not traced', (word) => {
      expect(rig.execute([word], { sr: T1 }).a7).toBe(INTERRUPT_STACK - 8);
    });

    test('a traced STOP does not stop', () => {
      rig.execute([STOP, 0x2500], { sr: T1 | S });
      expect([rig.processor.idle, rig.frame]).toMatchObject([false, { vector: 9, sr: 0x2500, pc: CODE + 4 }]);
    });

    test('a trace goes before an interrupt, whose handler so runs first', () => {
      rig.processor.setInterruptLevel(3);
      rig.execute([0x46fc, S], { sr: T1 | 0x2700 }, 2);
      expect(rig.frame).toMatchObject({ vector: 27, pc: HANDLERS + 4 * 9 });
    });
  });

  describe('interrupts (8.1.9)', () => {
    const raise = (level: number, sr: number) => {
      rig.processor.setInterruptLevel(level);
      return rig.execute([NOP, NOP], { sr });
    };

    test.each([1, 2, 3, 4, 5, 6])('level %i waits while the mask is as high', (level) => {
      expect(raise(level, level << 8).pc).toBe(CODE + 2);
      expect(raise(level, T1 | ((level - 1) << 8) | 0x11).sr).toBe(S | (level << 8) | 0x11);
      expect(rig.frame).toEqual({ sr: T1 | ((level - 1) << 8) | 0x11, pc: CODE, format: 0, vector: 24 + level });
      expect(rig.bus.acknowledged).toEqual([level]);
    });

    test.each([
      ['a vector', 0x40, 64],
      ['the uninitialised vector', 0x0f, 15],
      ['AVEC', AUTOVECTOR, 29],
      ['a bus error', SPURIOUS, 24],
    ])('the acknowledge is answered with %s', (_, answer, vector) => {
      rig.bus.vector = answer;
      expect([raise(5, 0).sr, rig.vector]).toEqual([0x2500, vector]);
    });

    test('one that a lower mask admits comes before the next instruction', () => {
      rig.processor.setInterruptLevel(2);
      expect(rig.execute([0x027c, 0xf8ff, 0x7001], {}, 2).d0).toBe(0);
      expect(rig.frame).toMatchObject({ vector: 26, pc: CODE + 4 });
    });

    test('level 7 is taken once for each rise, whatever the mask', () => {
      raise(7, 0x2700);
      raise(7, 0x2700);
      expect(rig.bus.acknowledged).toEqual([7]);
      raise(6, 0x2700);
      raise(7, 0x2700);
      expect(rig.bus.acknowledged).toEqual([7, 7]);
    });

    test('level 7 that is held is taken again when the mask is lowered', () => {
      raise(7, 0x2700);
      raise(7, 0x2600);
      expect(rig.bus.acknowledged).toEqual([7, 7]);
    });

    test('with M set, a throwaway frame goes on the interrupt stack, and RTE undoes both', () => {
      expect(raise(4, M | 0x04)).toMatchObject({ sr: 0x2404, a7: INTERRUPT_STACK - 8, msp: MASTER_STACK - 8 });
      expect(rig.frame).toEqual({ sr: S | M | 0x04, pc: CODE, format: 1, vector: 28 });
      expect(rig.frameAt(MASTER_STACK - 8)).toEqual({ sr: M | 0x04, pc: CODE, format: 0, vector: 28 });
      rig.processor.setInterruptLevel(0);
      expect(rig.returnFromHandler()).toMatchObject({
        sr: M | 0x04,
        pc: CODE,
        isp: INTERRUPT_STACK,
        msp: MASTER_STACK,
      });
    });

    test('STOP waits for one above its new mask', () => {
      rig.processor.setInterruptLevel(3);
      expect(rig.execute([STOP, 0x2315, NOP], {}, 100)).toMatchObject({ sr: 0x2315, pc: CODE + 4 });
      expect([rig.processor.idle, rig.processor.instructions]).toEqual([true, 1]);
      rig.processor.setInterruptLevel(4);
      expect(rig.processor.idle).toBe(false);
      rig.step();
      expect(rig.frame).toMatchObject({ vector: 28, sr: 0x2315, pc: CODE + 4 });
    });
  });

  describe('reset (8.1.1)', () => {
    test('enters the interrupt state, with all masked and VBR zero', () => {
      rig.execute([STOP, S | M], { vbr: DATA });
      rig.processor.reset(0x5000, 0x6000);
      expect(rig.registers).toMatchObject({ sr: 0x2700, a7: 0x5000, pc: 0x6000, vbr: 0 });
      expect(rig.processor.idle).toBe(false);
    });

    test('the RESET instruction resets the devices alone', () => {
      expect(rig.execute([0x4e70], { d0: 5, vbr: DATA })).toMatchObject({ d0: 5, vbr: DATA, pc: CODE + 2 });
      expect(rig.bus.resets).toBe(1);
    });
  });

  describe('RTE (8.1.13)', () => {
    const returnThrough = (format: number, sr = 0x2700) => {
      rig.load(DATA, [0x0011, 0x0001, 0x2344, format << 12]);
      return rig.execute([RTE], { sr, a7: DATA });
    };

    test.each([
      [0x0, 4],
      [0x2, 6],
      [0x9, 10],
      [0xa, 16],
      [0xb, 46],
    ])('format %i has %i words', (format, words) => {
      expect(returnThrough(format)).toMatchObject({ sr: 0x0011, pc: 0x1_2344, isp: DATA + 2 * words, a7: USER_STACK });
    });

    test.each([3, 4, 5, 6, 7, 8, 12, 13, 14, 15])('format %i is an error, and stays on the stack', (format) => {
      expect(returnThrough(format).a7).toBe(DATA - 8);
      expect(rig.frame).toEqual({ sr: 0x2700, pc: CODE, format: 0, vector: 14 });
    });

    test('so is a long frame of another version', () => {
      rig.load(DATA + 0x36, [0x5000]);
      expect([returnThrough(0xb).a7, rig.vector]).toEqual([DATA - 8, 14]);
    });

    test('a stack full of throwaway frames does not hold the processor', () => {
      for (let frame = 0; frame < 1000; frame++) rig.load(DATA + 8 * frame, [0x2700, 0, 0, 0x1000]);
      expect(rig.execute([RTE], { a7: DATA }).a7).toBeLessThan(DATA + 8000);
    });
  });
});
