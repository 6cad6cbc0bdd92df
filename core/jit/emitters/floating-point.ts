/** Arithmetic is a direct call into the FPU's module. While a trap is enabled or pending, every instruction bails. */
import type { Instruction } from '../../cpu/instruction';
import { Mode, type Operand } from '../../cpu/operand';
import { Slot } from '../../cpu/registers';
import { type Arithmetic, OPERATION_BY_OPMODE } from '../../fpu/arithmetic';
import * as command from '../../fpu/command';
import { EXTENDED_BYTES, FORMATS } from '../../fpu/formats';
import { branchIf, decrementAndBranch, setIf } from '../../fpu/instructions/conditionals';
import { moveControlIn, moveControlOut, moveMultipleIn, moveMultipleOut } from '../../fpu/instructions/move-multiple';
import { moveOut } from '../../fpu/instructions/move-out';
import { moveConstant, operateOnData, operateOnRegister } from '../../fpu/instructions/operations';
import * as layout from '../../fpu/layout';
import {
  FPU_DISABLED,
  hasDataOperand,
  moveOutOnChip,
  ON_CHIP_FORMS,
  operateOnChip,
} from '../../fpu/on-chip/instructions';
import { isPacked, lowestExponentOf } from '../../fpu/on-chip/operands';
import { FORCED_PRECISIONS, isDyadic } from '../../fpu/on-chip/opmodes';
import { REGISTERS } from '../../memory/layout';
import { Type } from '../../wasm/function-body';
import type { Signature } from '../../wasm/module-builder';
import { call, constant, i32, i64, select, type Term, type Value } from '../../wasm/values';
import { Use } from '../convention';
import type { Region } from '../region';
import type { Emitter } from './emitter';
import { countDownUnless, setAllIf, staysEven } from './flow';

const { I32, I64 } = Type;
const TWO: Signature = { parameters: [I32, I32], results: [] };
const THREE: Signature = { parameters: [I32, I32, I32], results: [] };
const TO_NARROW: Signature = { parameters: [I32], results: [I32] };
const TWO_TO_ONE: Signature = { parameters: [I32, I32], results: [I32] };
const TO_DOUBLE: Signature = { parameters: [I32], results: [I64] };
const FROM_DOUBLE: Signature = { parameters: [I32, I64], results: [] };
const FROM_EXTENDED: Signature = { parameters: [I32, I32, I64], results: [] };

const CONTROL_PLACES = { fpcr: layout.FPCR, fpsr: layout.FPSR, fpiar: layout.FPIAR };
const CONTROL_BITS = { fpcr: layout.FPCR_BITS, fpsr: layout.FPSR_BITS, fpiar: -1 };
const FPCR_ENABLES = 0xff00;

function invoke(region: Region, name: keyof Arithmetic, signature: Signature, ...values: Term[]): Value {
  return call(region.import(name, signature), ...values);
}

function targetOf({ extension }: Instruction): number {
  return command.fpRegister(command.registerOf(extension));
}

function operate(
  region: Region,
  instruction: Instruction,
  source: number,
  opmode = command.opmodeOf(instruction.extension),
): void {
  const { extension } = instruction;
  const name = OPERATION_BY_OPMODE.get(opmode)?.name ?? 'move';
  const cosine = name === 'sineAndCosine' ? [command.fpRegister(command.cosineRegisterOf(extension))] : [];
  region.body.push(invoke(region, name, cosine.length > 0 ? THREE : TWO, targetOf(instruction), source, ...cosine));
}

function reachOperand(region: Region, operand: Operand, bytes: number, use: Use): Value {
  return region.reachAll(region.locate(operand, bytes), bytes, use, region.spaceOf(operand));
}

/** A double's 64 bits; or an extended number's first long, and its mantissa. */
function readWide(region: Region, source: Operand, bytes: number): Value[] {
  if (source.mode === Mode.Immediate) {
    const longs = source.longs.map(constant);
    return [...longs.slice(0, -2), i64.join(longs[longs.length - 2], longs[longs.length - 1])];
  }
  const place = reachOperand(region, source, bytes, Use.Read);
  return bytes === 8 ? [i64.load(place)] : [i32.load(place, 8), i64.load(place)];
}

/** Converts a source from outside the chip: to `OPERAND`, or as FMOVE does, to the destination. */
function convert(region: Region, instruction: Instruction, way: 'from' | 'move'): void {
  const { source, extension } = instruction;
  const format = FORMATS[command.formatOf(extension)];
  if (!('from' in format)) return;
  const { bytes } = format;
  const values = bytes === 8 || bytes === 12 ? readWide(region, source, bytes) : [region.read(source, bytes)];
  const signature = { 1: TWO, 2: TWO, 4: TWO, 8: FROM_DOUBLE, 12: FROM_EXTENDED }[bytes];
  const target = way === 'move' ? targetOf(instruction) : layout.OPERAND;
  region.body.push(invoke(region, format[way], signature, target, ...values));
}

function emitOperateOnData(region: Region, instruction: Instruction): void {
  if (command.opmodeOf(instruction.extension) === 0) return convert(region, instruction, 'move');
  convert(region, instruction, 'from');
  operate(region, instruction, layout.OPERAND);
}

function bailIfUnsupported(region: Region, number: number, lowestExponent = 0): void {
  region.bailIf(region.pin(invoke(region, 'isUnsupported', TWO_TO_ONE, number, lowestExponent)));
}

function emitOperateOnChip(region: Region, instruction: Instruction): void {
  const { body } = region;
  const { extension } = instruction;
  const fromOutside = hasDataOperand(instruction);
  const source = fromOutside ? layout.OPERAND : command.fpRegister(command.sourceRegisterOf(extension));
  if (fromOutside) convert(region, instruction, 'from');
  bailIfUnsupported(region, source, lowestExponentOf(extension));
  if (isDyadic(extension)) bailIfUnsupported(region, targetOf(instruction));
  body.store(4, 0, layout.FPIAR, region.relative(0));
  const forced = FORCED_PRECISIONS.get(command.opmodeOf(extension));
  if (!forced) return operate(region, instruction, source);
  const mode = region.pin(i32.loadByte(0, layout.MODE_BYTE));
  body.store(1, 0, layout.MODE_BYTE, i32.or(i32.and(mode, layout.ROUNDING_MASK), forced.precision));
  operate(region, instruction, source, forced.opmode);
  body.store(1, 0, layout.MODE_BYTE, mode);
}

function emitMoveOutOnChip(region: Region, instruction: Instruction): void {
  bailIfUnsupported(region, targetOf(instruction));
  emitMoveOut(region, instruction);
  region.body.store(4, 0, layout.FPIAR, region.relative(0));
}

function storeExtended({ body }: Region, place: Value, offset: number, source: number): void {
  body.store(4, place, offset + 8, i32.shiftLeft(i32.load(0, source + layout.SIGN_AND_EXPONENT), 16));
  body.store(8, place, offset, i64.load(0, source));
}

function emitMoveOut(region: Region, instruction: Instruction): void {
  const { target, extension } = instruction;
  const format = FORMATS[command.formatOf(extension)];
  if (!('to' in format)) return;
  const { bytes, to } = format;
  const source = targetOf(instruction);
  if (bytes !== 8 && bytes !== 12) {
    const place = region.find(target, bytes, Use.Write);
    return region.store(place, bytes, region.pin(invoke(region, to, TO_NARROW, source)));
  }
  const place = reachOperand(region, target, bytes, Use.Write);
  if (bytes === 8) return region.body.store(8, place, 0, invoke(region, to, TO_DOUBLE, source));
  region.body.push(invoke(region, to, TWO, layout.OPERAND, source));
  storeExtended(region, place, 0, layout.OPERAND);
}

function emitMoveMultipleIn(region: Region, { source, extension }: Instruction): void {
  const registers = [...command.listedRegisters(extension, extension)];
  const place = reachOperand(region, source, registers.length * EXTENDED_BYTES, Use.Read);
  registers.reverse().forEach((register, index) => {
    const [offset, target] = [index * EXTENDED_BYTES, command.fpRegister(register)];
    region.body.store(4, 0, target + layout.SIGN_AND_EXPONENT, i32.shiftRight(i32.load(place, offset + 8), 16));
    region.body.store(8, 0, target, i64.load(place, offset));
  });
}

function emitMoveMultipleOut(region: Region, { target, extension }: Instruction): void {
  const registers = [...command.listedRegisters(extension, extension)];
  const place = reachOperand(region, target, registers.length * EXTENDED_BYTES, Use.Write);
  if (target.mode !== Mode.PreDecrement) registers.reverse();
  registers.forEach((register, index) =>
    storeExtended(region, place, index * EXTENDED_BYTES, command.fpRegister(register)),
  );
}

function emitMoveControlIn(region: Region, { source, extension }: Instruction): void {
  const names = command.listedControlRegisters(extension);
  let values: Value[];
  if (names.length === 1) values = [region.read(source, 4)];
  else if (source.mode === Mode.Immediate) values = source.longs.map(constant);
  else {
    const place = reachOperand(region, source, 4 * names.length, Use.Read);
    values = names.map((_, index) => i32.load(place, 4 * (names.length - 1 - index)));
  }
  if (names[0] === 'fpcr') region.bailIf(i32.and(values[0], FPCR_ENABLES));
  names.forEach((name, index) =>
    region.body.store(4, 0, CONTROL_PLACES[name], i32.and(values[index], CONTROL_BITS[name])),
  );
}

function emitMoveControlOut(region: Region, { target, extension }: Instruction): void {
  const values = command.listedControlRegisters(extension).map((name) => i32.load(0, CONTROL_PLACES[name]));
  if (values.length === 1) return region.write(target, 4, values[0]);
  const place = reachOperand(region, target, 4 * values.length, Use.Write);
  values.reverse().forEach((value, index) => region.body.store(4, place, 4 * index, value));
}

/** Without a NaN, a predicate's low three bits answer for equal, greater and less. */
function holds(region: Region, word: number): Value {
  const predicate = command.predicateOf(word);
  const codes = region.pin(i32.loadByte(0, layout.CONDITION_BYTE));
  const unequal = select(i32.and(codes, layout.CC_NEGATIVE), (predicate >> 2) & 1, (predicate >> 1) & 1);
  const result = region.variable(select(i32.and(codes, layout.CC_ZERO), predicate & 1, unequal));
  region.body.ifRarely(i32.and(codes, layout.CC_NAN));
  region.body.set(result, invoke(region, 'holds', TO_NARROW, predicate));
  region.body.end();
  return result;
}

const isBinary = ({ extension }: Instruction): boolean => 'from' in FORMATS[command.formatOf(extension)];
const hasStaticList = ({ extension }: Instruction): boolean =>
  (extension & command.DYNAMIC_LIST) === 0 && (extension & 0xff) !== 0;

// prettier-ignore
const emitters: readonly Emitter[] = [
  { execute: operateOnRegister,  emit: (region, instruction) => operate(region, instruction, command.fpRegister(command.sourceRegisterOf(instruction.extension))) },
  { execute: operateOnData,      emit: emitOperateOnData, when: isBinary },
  { execute: moveConstant,       emit: (region, move) => region.body.push(invoke(region, 'moveConstant', TWO, targetOf(move), command.opmodeOf(move.extension))) },
  { execute: moveOut,            emit: emitMoveOut,         when: isBinary },
  { execute: moveMultipleIn,     emit: emitMoveMultipleIn,  when: hasStaticList },
  { execute: moveMultipleOut,    emit: emitMoveMultipleOut, when: hasStaticList },
  { execute: moveControlIn,      emit: emitMoveControlIn },
  { execute: moveControlOut,     emit: emitMoveControlOut },
  { execute: branchIf,           emit: (region, { opcode }) => holds(region, opcode), when: staysEven },
  { execute: decrementAndBranch, emit: (region, branch) => countDownUnless(region, branch, holds(region, branch.extension)), when: staysEven },
  { execute: setIf,              emit: (region, set) => setAllIf(region, set, () => holds(region, set.extension)) },
];

const onChipEmitters: readonly Emitter[] = [
  { execute: operateOnChip, emit: emitOperateOnChip, when: ({ extension }) => !isPacked(extension) },
  { execute: moveOutOnChip, emit: emitMoveOutOnChip, when: isBinary },
  ...emitters.flatMap((emitter) => {
    const execute = ON_CHIP_FORMS.get(emitter.execute);
    return execute ? [{ ...emitter, execute }] : [];
  }),
];

function needsInterpreter({ workshop }: Region): Value {
  const troubled = i32.load(0, layout.NEEDS_INTERPRETER);
  if (!workshop.fpu.onChip) return troubled;
  return i32.or(troubled, i32.and(i32.load(0, REGISTERS + 4 * Slot.Pcr), FPU_DISABLED));
}

export const floatingPointEmitters: readonly Emitter[] = [...emitters, ...onChipEmitters].map(({ emit, ...rest }) => ({
  ...rest,
  emit(region: Region, instruction: Instruction) {
    if (!region.known.fpuUntroubled) region.bailIf(needsInterpreter(region));
    region.known.fpuUntroubled = true;
    return emit(region, instruction);
  },
}));
