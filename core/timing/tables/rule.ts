import type { FpuName } from '../../cpu/chips';
import type { Cpu } from '../../cpu/cpu';
import type { Instruction } from '../../cpu/instruction';
import type { AddressTable } from './address-times';
import type { Times } from './step';

/** Where the tables have an instruction. */
export interface Lines {
  /** The table of addresses that its footnote says to add. */
  readonly table?: AddressTable;
  readonly operation: Times;
  /** Picks the line as the instruction begins, where that depends on data. */
  choose?(cpu: Cpu): Times;
  /** In place of the operation and its exception. */
  readonly trapped?: Times;
}

export type Rule = (instruction: Instruction, fpu: FpuName) => Lines;

/** By the names of the instruction table's rows. A key may have several. */
export type Rules = Readonly<Record<string, Rule>>;

/** Whether the effective address field names a register. */
export function isInRegister({ opcode }: Instruction): boolean {
  return (opcode & 0o60) === 0;
}

export function always(operation: Times, table?: AddressTable): Rule {
  return () => ({ operation, table });
}

/** One line for a register, and one, with a table of addresses, for anything else. */
export function byPlace(register: Times, table: AddressTable, other: Times): Rule {
  return (instruction) => (isInRegister(instruction) ? { operation: register } : { table, operation: other });
}
