import type { Instruction } from '../../cpu/instruction';
import { compareAndSwap } from '../../cpu/instructions/indivisible';
import { compareAndSwapAligned } from '../../cpu/instructions/later-models';
import * as system from '../../cpu/instructions/system';
import { Slot, Space, SR_CONDITION_CODES, SR_LEVEL } from '../../cpu/registers';
import { constant, i32, isConstant, select, type Term, type Value } from '../../wasm/values';
import { signExtend } from '../bits';
import { Use } from '../convention';
import type { Region } from '../region';
import type { Emit, Emitter } from './emitter';
import { admitsInterrupt } from './exceptions';

type Operator = (left: Term, right: Term) => Value;

/** Compiled code changes the interrupt mask alone, and only if that lets no interrupt in. */
function setSystemByte(region: Region, status: Value): void {
  const next = region.pin(i32.and(status, region.systemBits));
  const changesMore = i32.and(i32.xor(next, region.slot(Slot.SystemByte)), ~SR_LEVEL);
  region.bailIf(i32.or(changesMore, admitsInterrupt(region, next)));
  region.setSlot(Slot.SystemByte, next);
}

function emitMoveToStatus(region: Region, { source }: Instruction): void {
  const status = region.read(source, 2);
  setSystemByte(region, status);
  region.flags.setCcr(status);
}

/** `neutral` is the operand that changes nothing. */
function onConditionCodes(operator: Operator, neutral: number): Emit {
  return (region, { source }) => {
    const operand = region.read(source, 1);
    if (!isConstant(i32.and(i32.xor(operand, neutral), SR_CONDITION_CODES), 0))
      region.flags.setCcr(region.pin(operator(region.flags.ccr, operand)));
  };
}

function onStatus(operator: Operator, neutral: number): Emit {
  const emitConditionCodes = onConditionCodes(operator, neutral);
  return (region, instruction) => {
    setSystemByte(region, operator(region.slot(Slot.SystemByte), region.read(instruction.source, 2)));
    emitConditionCodes(region, instruction);
  };
}

function storing(value: (region: Region) => Value): Emit {
  return (region, { size, target }) => region.write(target, size, region.pin(value(region)));
}

/** The control registers that are nothing but storage, on every model. */
const PLAIN_CONTROL_CODES = [0x000, 0x001, 0x002, 0x800, 0x801];

const namesPlainControl = ({ extension }: Instruction): boolean =>
  PLAIN_CONTROL_CODES.includes(system.controlCodeOf(extension));

function movingControl(move: (region: Region, register: number, slot: Slot, mask: number) => void): Emit {
  return (region, { extension }) => {
    const control = region.workshop.model.controlRegisters.get(system.controlCodeOf(extension));
    if (control === undefined) region.bailIf(constant(1));
    else move(region, system.generalRegisterOf(extension), control.slot, control.mask);
  };
}

/** In the extension word of MOVES. */
const NAMES_ADDRESS_REGISTER = 1 << 15;
const TO_MEMORY = 1 << 11;

/** Kernels use MOVES to reach user data; any other space bails. */
function reachUserData(region: Region, functionCode: Slot, address: Value, bytes: number, use: Use): Value {
  region.bailIf(i32.unequal(region.slot(functionCode), Space.UserData));
  return region.reach(address, bytes, use, Space.UserData);
}

function emitMoveFromSpace(region: Region, { size, source, target, extension }: Instruction): void {
  const value = region.load(reachUserData(region, Slot.Sfc, region.locate(source, size), size, Use.Read), size);
  region.write(target, (extension & NAMES_ADDRESS_REGISTER) === 0 ? size : 4, value);
}

function emitMoveToSpace(region: Region, { size, source, target }: Instruction): void {
  const place = reachUserData(region, Slot.Dfc, region.locate(target, size), size, Use.Write);
  region.store(place, size, region.read(source, size));
}

/** In RAM, to write back what was found is to write nothing. */
function emitCompareAndSwap(region: Region, instruction: Instruction): void {
  const { size, target } = instruction;
  const [comparand, update] = [region.registerIn(instruction, 0), region.registerIn(instruction, 6)];
  const place = region.find(target, size, Use.Locked);
  const found = region.load(place, size);
  const expected = signExtend(region.register(comparand), size);
  region.store(place, size, select(i32.equal(found, expected), region.register(update), found));
  region.setRegister(comparand, size, found);
  region.flags.setCompare(found, expected, signExtend(i32.subtract(found, expected), size), size);
}

function emitCompareAndSwapAligned(region: Region, instruction: Instruction): void {
  region.bailIf(i32.and(region.locate(instruction.target, 0), instruction.size - 1));
  emitCompareAndSwap(region, instruction);
}

// prettier-ignore
export const systemEmitters: readonly Emitter[] = [
  { execute: system.moveToStatus,              emit: emitMoveToStatus },
  { execute: system.andStatus,                 emit: onStatus(i32.and, -1) },
  { execute: system.orStatus,                  emit: onStatus(i32.or, 0) },
  { execute: system.exclusiveOrStatus,         emit: onStatus(i32.xor, 0) },
  { execute: system.moveFromStatus,            emit: storing((region) => i32.or(region.slot(Slot.SystemByte), region.flags.ccr)) },
  { execute: system.moveToConditionCodes,      emit: (region, { source }) => region.flags.setCcr(region.read(source, 2)) },
  { execute: system.andConditionCodes,         emit: onConditionCodes(i32.and, -1) },
  { execute: system.orConditionCodes,          emit: onConditionCodes(i32.or, 0) },
  { execute: system.exclusiveOrConditionCodes, emit: onConditionCodes(i32.xor, 0) },
  { execute: system.moveFromConditionCodes,    emit: storing((region) => region.flags.ccr) },
  { execute: system.moveToUserStack,           emit: (region, { source }) => region.setSlot(Slot.Usp, region.read(source, 4)) },
  { execute: system.moveFromUserStack,         emit: storing((region) => region.slot(Slot.Usp)) },
  { execute: system.moveToControl,             emit: movingControl((region, register, slot, mask) => region.setSlot(slot, i32.and(region.register(register), mask))), when: namesPlainControl },
  { execute: system.moveFromControl,           emit: movingControl((region, register, slot) => region.setRegister(register, 4, region.slot(slot))), when: namesPlainControl },
  { execute: system.moveFromSpace,             emit: emitMoveFromSpace, choosingBits: NAMES_ADDRESS_REGISTER | TO_MEMORY },
  { execute: system.moveToSpace,               emit: emitMoveToSpace },
  { execute: compareAndSwapAligned,            emit: emitCompareAndSwapAligned },
  { execute: compareAndSwap,                   emit: emitCompareAndSwap, choosingBits: 0 },
];
