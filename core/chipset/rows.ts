import type { Chips } from '../cpu/chips';
import { CPU_MODELS } from '../cpu/models';
import { INTEGER_ROWS } from '../cpu/table';
import { absentCoprocessors } from '../cpu/table/coprocessor-absent';
import type { Row } from '../cpu/table/row';
import { FPU_MODELS } from '../fpu/models';
import { mmuModelOf } from '../mmu/models';

const FPU_ID = 1;

/** All the instructions of a processor, its MMU and its FPU. */
export function rowsOf(chips: Chips): Row[] {
  const { bit } = CPU_MODELS[chips.cpu];
  const mmu = mmuModelOf(chips);
  const fitted = [mmu.coprocessor ?? [], chips.fpu === 'none' ? [] : FPU_ID].flat();
  const rows = [...INTEGER_ROWS, ...mmu.rows, ...FPU_MODELS[chips.fpu].rows, ...absentCoprocessors(fitted)];
  return rows.filter(({ models = bit }) => (models & bit) !== 0);
}
