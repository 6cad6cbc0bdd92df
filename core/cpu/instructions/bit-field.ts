/** Fields are handled left-aligned in a long, as the manual numbers their bits from the left. */
import { rotateLeft } from '../bits';
import type { Cpu } from '../cpu';
import type { Execute } from '../instruction';
import { Mode, type Operand } from '../operand';
import { Access } from '../translation';

export const OFFSET_IN_REGISTER = 1 << 11;
export const WIDTH_IN_REGISTER = 1 << 5;

export function offsetFieldOf(extension: number): number {
  return (extension >> 6) & 31;
}

export function dataRegisterOf(extension: number): number {
  return (extension >> 12) & 7;
}

/** The field in hand, and what surrounds it. */
const field = { offset: 0, width: 0, mask: 0, address: 0, bytes: 0, head: 0, fifth: 0 };

/** Gives the field, left-aligned. */
function readField(cpu: Cpu, operand: Operand, extension: number): number {
  const { slots } = cpu;
  const offset =
    (extension & OFFSET_IN_REGISTER) !== 0 ? slots[offsetFieldOf(extension) & 7] : offsetFieldOf(extension);
  const width = ((((extension & WIDTH_IN_REGISTER) !== 0 ? slots[extension & 7] : extension) - 1) & 31) + 1;
  field.offset = offset;
  field.width = width;
  field.mask = -1 << (32 - width);
  if (operand.mode === Mode.Register) return rotateLeft(slots[operand.register], offset & 31) & field.mask;

  const address = (field.address = (cpu.locate(operand, 0) + (offset >> 3)) | 0);
  const bit = offset & 7;
  const bytes = (field.bytes = (bit + width + 7) >> 3);
  if (bytes >= 4) field.head = cpu.load(operand, address, 4);
  else if (bytes === 1) field.head = cpu.load(operand, address, 1) << 24;
  else field.head = cpu.load(operand, address, 2) << 16;
  if (bytes === 3) field.head |= (cpu.load(operand, (address + 2) | 0, 1) & 0xff) << 8;
  field.fifth = bytes === 5 ? cpu.load(operand, (address + 4) | 0, 1) & 0xff : 0;
  return ((field.head << bit) | (field.fifth >> (8 - bit))) & field.mask;
}

/** Inverts the bits of the field in hand that are set in `difference`. */
function flipField({ slots, memory, model }: Cpu, operand: Operand, difference: number): void {
  const { offset, address, bytes } = field;
  if (operand.mode === Mode.Register) {
    slots[operand.register] ^= rotateLeft(difference, -offset & 31);
    return;
  }
  // A processor that begins again after a fault must not have made the first of two writes.
  if (model.faultFrames.restarts)
    for (const byte of [0, bytes - 1]) memory.demand((address + byte) | 0, memory.dataSpace, Access.Write);
  const bit = offset & 7;
  const head = field.head ^ (difference >>> bit);
  if (bytes >= 4) memory.write(address, 4, head);
  else if (bytes === 1) memory.write(address, 1, head >> 24);
  else memory.write(address, 2, head >> 16);
  if (bytes === 3) memory.write((address + 2) | 0, 1, head >> 8);
  if (bytes === 5) memory.write((address + 4) | 0, 1, field.fifth ^ (difference << (8 - bit)));
}

function extracting(extract: (bits: number) => number): Execute {
  return (cpu, { target, extension }) => {
    const bits = readField(cpu, target, extension);
    cpu.slots[dataRegisterOf(extension)] = extract(bits);
    cpu.flags.setLogic(bits);
  };
}

function altering(alter: (bits: number) => number): Execute {
  return (cpu, { target, extension }) => {
    const bits = readField(cpu, target, extension);
    flipField(cpu, target, (bits ^ alter(bits)) & field.mask);
    cpu.flags.setLogic(bits);
  };
}

export const testField: Execute = (cpu, { target, extension }) => cpu.flags.setLogic(readField(cpu, target, extension));
export const extractUnsigned = extracting((bits) => (bits >>> (32 - field.width)) | 0);
export const extractSigned = extracting((bits) => bits >> (32 - field.width));
export const findFirstOne = extracting((bits) => (field.offset + Math.min(Math.clz32(bits), field.width)) | 0);
export const changeField = altering((bits) => ~bits);
export const clearField = altering(() => 0);
export const setField = altering(() => -1);

export const insertField: Execute = (cpu, { target, extension }) => {
  const bits = readField(cpu, target, extension);
  const inserted = cpu.slots[dataRegisterOf(extension)] << (32 - field.width);
  flipField(cpu, target, bits ^ inserted);
  cpu.flags.setLogic(inserted);
};
