/** The read-modify-write instructions. Even their reads need the right to write. */
import type { Size } from '../../memory/ram';
import type { Cpu } from '../cpu';
import type { Instruction } from '../instruction';
import { DIRECT, Mode } from '../operand';
import { Access } from '../translation';

export function compareRegisterOf(extension: number): number {
  return extension & 7;
}

export function updateRegisterOf(extension: number): number {
  return (extension >> 6) & 7;
}

/** CAS2's Rn. */
export function pointerRegisterOf(extension: number): number {
  return (extension >> 12) & 15;
}

function readLocked({ memory }: Cpu, address: number, size: Size): number {
  return memory.readIn(memory.dataSpace, Access.Locked, address, size);
}

function writeLocked({ memory }: Cpu, address: number, size: Size, value: number): void {
  memory.writeIn(memory.dataSpace, Access.Locked, address, size, value);
}

export function testAndSet(cpu: Cpu, { target }: Instruction): void {
  const inRegister = target.mode === Mode.Register;
  const address = cpu.locate(target, 1);
  const value = inRegister ? cpu.read(target, 1) : readLocked(cpu, address, 1);
  if (inRegister) cpu.write(target, 1, value | 0x80);
  else writeLocked(cpu, address, 1, value | 0x80);
  cpu.flags.setLogic(value);
}

export function compareAndSwap(cpu: Cpu, { size, target, extension }: Instruction): void {
  const comparand = DIRECT[compareRegisterOf(extension)];
  const address = cpu.locate(target, size);
  const found = readLocked(cpu, address, size);
  const expected = cpu.read(comparand, size);
  if (found === expected) writeLocked(cpu, address, size, cpu.slots[updateRegisterOf(extension)]);
  else cpu.write(comparand, size, found);
  cpu.flags.setCompare(found, expected, size);
}

/** The second extension word is decoded as the source. */
export function compareAndSwapTwo(cpu: Cpu, { size, source, extension: first }: Instruction): void {
  const { slots } = cpu;
  const second = source.value;
  const firstFound = readLocked(cpu, slots[pointerRegisterOf(first)], size);
  const secondFound = readLocked(cpu, slots[pointerRegisterOf(second)], size);
  const firstExpected = cpu.read(DIRECT[compareRegisterOf(first)], size);
  const secondExpected = cpu.read(DIRECT[compareRegisterOf(second)], size);
  if (firstFound === firstExpected && secondFound === secondExpected) {
    writeLocked(cpu, slots[pointerRegisterOf(second)], size, slots[updateRegisterOf(second)]);
    writeLocked(cpu, slots[pointerRegisterOf(first)], size, slots[updateRegisterOf(first)]);
  } else {
    // If both name one register, it gets the first operand.
    cpu.setRegister(compareRegisterOf(second), size, secondFound);
    cpu.setRegister(compareRegisterOf(first), size, firstFound);
  }
  if (firstFound === firstExpected) cpu.flags.setCompare(secondFound, secondExpected, size);
  else cpu.flags.setCompare(firstFound, firstExpected, size);
}
