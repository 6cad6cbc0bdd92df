import type { FpuName } from '../../cpu/chips';
import type { Cpu } from '../../cpu/cpu';
import type { Instruction } from '../../cpu/instruction';
import { AddressTable, addressTimes, moveTimes, placeOf } from './address-times';
import { CONTROL_RULES } from './control-times';
import { COPROCESSOR_RULES } from './coprocessor-times';
import { DATA_RULES } from './data-times';
import type { Lines, Rule } from './rule';
import { type Step, stepOn, type TimedCpuName, type Times } from './step';

export interface Chips {
  readonly cpu: TimedCpuName;
  readonly fpu: FpuName;
}

/** What the tables say of one decoded instruction, on one processor. */
export interface InstructionTimes {
  readonly address: Step | undefined;
  readonly operation: Step;
  readonly choose: ((cpu: Cpu) => Times) | undefined;
  readonly trapped: Step | undefined;
}

const RULES: ReadonlyMap<string, Rule> = new Map(
  Object.entries({ ...DATA_RULES, ...CONTROL_RULES, ...COPROCESSOR_RULES }).flatMap(([names, rule]) =>
    names.split(' ').map((name) => [name, rule] as const),
  ),
);

/** The immediate words that each table counts before the address's own. */
const WORDS_BEFORE: Partial<Record<AddressTable, number>> = {
  [AddressTable.FetchAfterWord]: 1,
  [AddressTable.FetchAfterLong]: 2,
  [AddressTable.CalculateAfterWord]: 1,
};

export function timesOf(instruction: Instruction, words: Uint16Array, { cpu, fpu }: Chips): InstructionTimes {
  const { row, opcode, size } = instruction;
  const { table, operation, choose, trapped } = linesOf(instruction, words, fpu);
  let address: Times | undefined;
  if (table !== undefined) {
    const extension = words[1 + (WORDS_BEFORE[table] ?? (row.extension ? 1 : 0))];
    address = addressTimes(table, placeOf(opcode & 0o77, extension, size).form);
  }
  return {
    address: address && stepOn(cpu, address),
    operation: stepOn(cpu, operation),
    choose,
    trapped: trapped && stepOn(cpu, trapped),
  };
}

function linesOf(instruction: Instruction, words: Uint16Array, fpu: FpuName): Lines {
  const { row, opcode, size } = instruction;
  if (opcode >= 0x1000 && opcode < 0x4000 && !row.illegal) {
    const source = placeOf(opcode & 0o77, words[1], size);
    const target = placeOf(((opcode >> 3) & 0o70) | ((opcode >> 9) & 7), words[1 + source.words], size);
    return { table: AddressTable.Fetch, operation: moveTimes(source.form, target.form) };
  }
  const rule = RULES.get(row.name);
  if (!rule) throw new Error(`The timing tables have no line for ${row.name}`);
  return rule(instruction, fpu);
}
