import { FPU_MODELS } from '../../fpu/models';
import { MC68851_ROWS } from '../../mmu/mc68851';
import { CPU_MODELS } from '../models';
import type { Chips } from '../processor';
import { arithmetic } from './arithmetic';
import { bits } from './bits';
import { absentCoprocessors } from './coprocessor-absent';
import { dataMovement } from './data-movement';
import { otherModels } from './other-models';
import { programControl } from './program-control';
import type { Row } from './row';
import { systemControl } from './system-control';

const MMU_ID = 0;
const FPU_ID = 1;

export const INTEGER_ROWS: readonly Row[] = [
  ...dataMovement,
  ...arithmetic,
  ...bits,
  ...programControl,
  ...systemControl,
  ...otherModels,
];

/** All the instructions of a processor, its MMU and its FPU. */
export function rowsOf({ cpu, mmu, fpu }: Chips): Row[] {
  const model = CPU_MODELS[cpu];
  const mmuRows = model.mmuRows ?? (mmu ? MC68851_ROWS : []);
  const fitted = [...(mmuRows === MC68851_ROWS ? [MMU_ID] : []), ...(fpu === 'none' ? [] : [FPU_ID])];
  const rows = [...INTEGER_ROWS, ...mmuRows, ...FPU_MODELS[fpu].rows, ...absentCoprocessors(fitted)];
  return rows.filter(({ models = model.bit }) => (models & model.bit) !== 0);
}
