/** PFLUSH, PTEST and PLPA. Each takes its function code from DFC. */
import type { Cpu } from '../../cpu/cpu';
import type { Instruction } from '../../cpu/instruction';
import { Slot } from '../../cpu/registers';
import { indirect, MC68040, MC68060, type Row } from '../../cpu/table/row';
import { Access } from '../../cpu/translation';
import type { FixedMmu } from './fixed-mmu';

/** In the first word. */
const GLOBAL_TOO = 1 << 3;
const TEST_READ = 1 << 5;
const LOAD_READ = 1 << 6;

/** These rows are decoded only where this MMU is fitted. */
function mmuOf(cpu: Cpu): FixedMmu {
  return cpu.mmu as FixedMmu;
}

function flushPage(cpu: Cpu, { opcode, source }: Instruction): void {
  mmuOf(cpu).flushPage(cpu.locate(source, 0), cpu.slots[Slot.Dfc], (opcode & GLOBAL_TOO) === 0);
}

function flushAll(cpu: Cpu, { opcode }: Instruction): void {
  mmuOf(cpu).flush((opcode & GLOBAL_TOO) === 0);
}

function test(cpu: Cpu, { opcode, source }: Instruction): void {
  cpu.slots[Slot.Mmusr] = mmuOf(cpu).test(cpu.locate(source, 0), cpu.slots[Slot.Dfc], (opcode & TEST_READ) === 0);
}

function loadPhysicalAddress({ slots, memory }: Cpu, { opcode, source: { register } }: Instruction): void {
  slots[register] = memory.demand(
    slots[register],
    slots[Slot.Dfc],
    (opcode & LOAD_READ) !== 0 ? Access.Read : Access.Write,
  );
}

// prettier-ignore
const rows: Row[] = [
  { name: 'PFLUSHN',  bits: '1111 0101 000 00 rrr', source: indirect('r'), execute: flushPage },
  { name: 'PFLUSH',   bits: '1111 0101 000 01 rrr', source: indirect('r'), execute: flushPage },
  { name: 'PFLUSHAN', bits: '1111 0101 000 10 ...', execute: flushAll },
  { name: 'PFLUSHA',  bits: '1111 0101 000 11 ...', execute: flushAll },
  { name: 'PTESTW',   bits: '1111 0101 010 01 rrr', source: indirect('r'), models: MC68040, execute: test },
  { name: 'PTESTR',   bits: '1111 0101 011 01 rrr', source: indirect('r'), models: MC68040, execute: test },
  { name: 'PLPAW',    bits: '1111 0101 100 01 rrr', source: indirect('r'), models: MC68060, execute: loadPhysicalAddress },
  { name: 'PLPAR',    bits: '1111 0101 110 01 rrr', source: indirect('r'), models: MC68060, execute: loadPhysicalAddress },
];

export const FIXED_MMU_ROWS: readonly Row[] = rows.map((row) => ({ ...row, privileged: true }));
