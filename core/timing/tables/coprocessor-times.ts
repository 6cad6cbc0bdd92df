/** MC68881/MC68882 User's Manual, tables 8-2, 8-3 and 8-6 to 8-8; MC68030 User's Manual, 11.7.2. */
import type { FpuName } from '../../cpu/chips';
import { OPERATION_BY_OPMODE } from '../../fpu/arithmetic';
import { DYNAMIC_LIST, formatOf, opmodeOf } from '../../fpu/command';
import { Format } from '../../fpu/formats';
import { READ } from '../../mmu/instructions';
import { AddressTable } from './address-times';
import { always, isInRegister, type Rule, type Rules } from './rule';
import { type Step, type Times, times } from './step';

const { Calculate } = AddressTable;

/** The 68881's clocks between registers, for typical operands. */
// prettier-ignore
const MONADIC: Readonly<Record<string, number>> = {
  fabs: 35, facos: 625, fasin: 581, fatan: 403, fatanh: 693, fcos: 391, fcosh: 607, fetox: 497, fetoxm1: 545,
  fgetexp: 45, fgetman: 31, fint: 55, fintrz: 55, flogn: 525, flognp1: 571, flog10: 581, flog2: 581, fmove: 33,
  fneg: 35, fsin: 391, fsincos: 451, fsinh: 687, fsqrt: 107, ftan: 473, ftanh: 661, ftentox: 567, ftst: 33,
  ftwotox: 567,
};

// prettier-ignore
const DYADIC: Readonly<Record<string, number>> = {
  fadd: 51, fcmp: 33, fdiv: 103, fmod: 70, fmul: 71, frem: 100, fscale: 41, fsgldiv: 69, fsglmul: 59, fsub: 51,
};

/** The tables' columns: from a register, an integer, a single, a double, an extended and a packed number. */
const COLUMNS: Readonly<Record<Format, number>> = {
  [Format.Byte]: 1,
  [Format.Word]: 1,
  [Format.Long]: 1,
  [Format.Single]: 2,
  [Format.Double]: 3,
  [Format.Extended]: 4,
  [Format.Packed]: 5,
  [Format.DynamicPacked]: 5,
};

/** By column, what the chips take over the figures above. */
const EXTRA = {
  68881: { monadic: [0, 27, 19, 25, 23, 837], dyadic: [0, 29, 21, 27, 25, 837] },
  68882: { monadic: [3, 33, 16, 22, 28, 858], dyadic: [5, 43, 18, 24, 30, 858] },
};
const MOVE_IN_68882 = [21, 48, 34, 40, 46, 891];
const MOVE_OUT = { 68881: [0, 100, 80, 86, 72, 2002], 68882: [0, 110, 38, 44, 50, 2006] };

/** By column, the clocks after which the 68882 lets the processor go on. The 68881 is taken to do the same. */
const DIALOGUE = [21, 40, 31, 37, 43, 82];
/** By column, the clocks that the 68882 can do while it is still at work on the instruction before. */
const HEADS_68882 = [17, 21, 30, 36, 42, 13];

const FROM_DATA_REGISTER_SAVES = 5;
const TO_DATA_REGISTER_SAVES = 2;

function chipOf(fpu: FpuName): '68881' | '68882' {
  return fpu === '68882' ? fpu : '68881';
}

function onEither(clocks: number, more: Partial<Step> = {}): Times {
  return times([0, 0, clocks], clocks, more, more);
}

/** For an instruction that waits for the FPU, and is done when the processor goes on. */
function inStep(clocks: number, each: number = 0): Times {
  return onEither(clocks, { each, fpu: { head: 0, tail: 0 } });
}

const operation: Rule = (instruction, fpu) => {
  const { row, extension } = instruction;
  const chip = chipOf(fpu);
  const name = OPERATION_BY_OPMODE.get(opmodeOf(extension))?.mnemonic ?? 'fmove';
  const column = row.source ? COLUMNS[formatOf(extension)] : 0;
  const moves = chip === '68882' && name === 'fmove';
  const [basis, extra] = name in DYADIC ? [DYADIC[name], EXTRA[chip].dyadic] : [MONADIC[name], EXTRA[chip].monadic];
  const total = moves ? MOVE_IN_68882[column] : basis + extra[column];
  const saved = row.source && isInRegister(instruction) ? FROM_DATA_REGISTER_SAVES : 0;
  const concurrency = { head: chip === '68882' ? HEADS_68882[column] : 0, tail: total - DIALOGUE[column] };
  return { table: row.source && Calculate, operation: onEither(DIALOGUE[column] - saved, { fpu: concurrency }) };
};

const moveOut: Rule = (instruction, fpu) => {
  const clocks = MOVE_OUT[chipOf(fpu)][COLUMNS[formatOf(instruction.extension)]];
  return { table: Calculate, operation: inStep(clocks - (isInRegister(instruction) ? TO_DATA_REGISTER_SAVES : 0)) };
};

const DATA_REGISTERS = 0x4000;
const LONGS_PER_REGISTER = 3;

const moveMultiple: Rule = (instruction) => {
  const { row, extension } = instruction;
  if ((extension & DATA_REGISTERS) === 0) {
    return { table: Calculate, operation: isInRegister(instruction) ? inStep(row.source ? 28 : 31) : inStep(27, 6) };
  }
  const [clocks, each] = row.source ? [35, 31] : [37, 25];
  const dynamic = (extension & DYNAMIC_LIST) !== 0 ? 14 : 0;
  return { table: Calculate, operation: inStep(clocks + dynamic, each / LONGS_PER_REGISTER) };
};

const MMU_REGISTER = 0xfc00;
const MMU_STATUS = 0x6000;

/** A load of TC is timed as one that leaves translation off. */
const moveMmuRegister: Rule = ({ extension }) => {
  const register = extension & MMU_REGISTER;
  const isTransparent = register < 0x4000;
  const load = register === MMU_STATUS ? 6 : register === 0x4000 ? 14 : 12;
  return { table: Calculate, operation: onEither((extension & READ) === 0 ? load : isTransparent ? 8 : 4) };
};

// prettier-ignore
export const COPROCESSOR_RULES: Rules = {
  Fop:      operation,
  FMOVE:    moveOut,
  FMOVEM:   moveMultiple,
  FMOVECR:  (_instruction, fpu) => ({ operation: inStep(fpu === '68882' ? 32 : 29) }),
  FBcc:     always(inStep(18)),
  FDBcc:    always(inStep(20)),
  FScc:     (instruction) => ({ table: Calculate, operation: inStep(isInRegister(instruction) ? 18 : 20) }),
  FTRAPcc:  ({ length }) => ({ operation: inStep(14 + length) }),
  // 16 and 21 clocks for a null frame, and 52 and 57 for the 68881's idle one.
  FSAVE:    always(inStep(10, 6), Calculate),
  FRESTORE: always(inStep(15, 6), Calculate),

  // The 68851 is given the times of the 68030's MMU. A table search adds its own.
  PMOVE:             moveMmuRegister,
  'PFLUSHA PFLUSHR': always(onEither(12)),
  'PFLUSH PFLUSHS':  ({ row }) => ({ table: row.source && Calculate, operation: onEither(16) }),
  PLOAD:             always(onEither(8), Calculate),
  PTEST:             always(onEither(22), Calculate),
  'PSAVE PRESTORE':  always(onEither(16), Calculate),
};
