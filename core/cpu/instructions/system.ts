import type { Cpu } from '../cpu';
import type { Instruction } from '../instruction';
import { Slot, Vector } from '../registers';
import { Access } from '../translation';

export function controlCodeOf(extension: number): number {
  return extension & 0xfff;
}

/** The general register of MOVEC and MOVES. */
export function generalRegisterOf(extension: number): number {
  return extension >> 12;
}

/** A write to the status register refills the pipe, and so counts as a change of flow. */
function setStatus(cpu: Cpu, value: number): void {
  cpu.sr = value;
  cpu.markFlowChange();
}

export function moveToStatus(cpu: Cpu, { source }: Instruction): void {
  setStatus(cpu, cpu.read(source, 2));
}

export function andStatus(cpu: Cpu, { source }: Instruction): void {
  setStatus(cpu, cpu.sr & source.value);
}

export function orStatus(cpu: Cpu, { source }: Instruction): void {
  setStatus(cpu, cpu.sr | source.value);
}

export function exclusiveOrStatus(cpu: Cpu, { source }: Instruction): void {
  setStatus(cpu, cpu.sr ^ source.value);
}

export function moveFromStatus(cpu: Cpu, { target }: Instruction): void {
  cpu.write(target, 2, cpu.sr);
}

export function moveToConditionCodes(cpu: Cpu, { source }: Instruction): void {
  cpu.flags.ccr = cpu.read(source, 2);
}

export function andConditionCodes({ flags }: Cpu, { source }: Instruction): void {
  flags.ccr &= source.value;
}

export function orConditionCodes({ flags }: Cpu, { source }: Instruction): void {
  flags.ccr |= source.value;
}

export function exclusiveOrConditionCodes({ flags }: Cpu, { source }: Instruction): void {
  flags.ccr ^= source.value;
}

export function moveFromConditionCodes(cpu: Cpu, { target }: Instruction): void {
  cpu.write(target, 2, cpu.flags.ccr);
}

export function moveToUserStack({ slots }: Cpu, { source }: Instruction): void {
  slots[Slot.Usp] = slots[source.register];
}

export function moveFromUserStack({ slots }: Cpu, { target }: Instruction): void {
  slots[target.register] = slots[Slot.Usp];
}

export function moveToControl(cpu: Cpu, { extension }: Instruction): void {
  const control = cpu.model.controlRegisters.get(controlCodeOf(extension));
  if (control === undefined) return cpu.exceptions.refuse(Vector.IllegalInstruction);
  cpu.slots[cpu.stackPointerSlot(control.slot)] = cpu.slots[generalRegisterOf(extension)] & control.mask;
  if (control.translates) cpu.memory.translations.flush();
}

export function moveFromControl(cpu: Cpu, { extension }: Instruction): void {
  const control = cpu.model.controlRegisters.get(controlCodeOf(extension));
  if (control === undefined) return cpu.exceptions.refuse(Vector.IllegalInstruction);
  cpu.slots[generalRegisterOf(extension)] = cpu.slots[cpu.stackPointerSlot(control.slot)] | (control.ones ?? 0);
}

export function moveFromSpace(cpu: Cpu, { size, source, target }: Instruction): void {
  const value = cpu.memory.readIn(cpu.slots[Slot.Sfc], Access.Read, cpu.locate(source, size), size);
  cpu.write(target, target.register < Slot.A0 ? size : 4, value);
}

/** MOVES An,(An)+ stores An as stepped. */
export function moveToSpace(cpu: Cpu, { size, source, target }: Instruction): void {
  const address = cpu.locate(target, size);
  cpu.memory.writeIn(cpu.slots[Slot.Dfc], Access.Write, address, size, cpu.read(source, size));
}

export function returnFromException(cpu: Cpu): void {
  cpu.exceptions.return();
}

export function stop(cpu: Cpu, { source }: Instruction): void {
  setStatus(cpu, source.value);
  cpu.stopped = true;
  cpu.callAttention();
}

export function resetDevices(cpu: Cpu): void {
  cpu.bus.resetDevices();
}
