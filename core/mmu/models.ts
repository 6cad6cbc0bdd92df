import type { Chips, CpuName, MmuName } from '../cpu/chips';
import type { Row } from '../cpu/table/row';
import { type Mmu, NO_MMU } from '../cpu/translation';
import type { TranslationCache } from '../cpu/translation-cache';
import type { PhysicalMemory } from '../memory/physical-memory';
import { FixedMmu } from './fixed/fixed-mmu';
import { FIXED_MMU_ROWS } from './fixed/table';
import { MC68851, MC68851_ROWS } from './mc68851';
import { PagedMmu } from './paged-mmu';
import { PAGED_MMU_ROWS } from './table';

/** What sets one MMU apart from another. */
export interface MmuModel {
  readonly rows: readonly Row[];
  /** Its ID on the coprocessor interface, if it is a chip of its own. */
  readonly coprocessor?: number;
  create(memory: PhysicalMemory, translations: TranslationCache): Mmu;
}

const FIXED: MmuModel = { rows: FIXED_MMU_ROWS, create: (...parts) => new FixedMmu(...parts) };

/** By the chip that holds the MMU. */
const MMU_MODELS: Readonly<Record<CpuName | MmuName, MmuModel>> = {
  68851: { rows: MC68851_ROWS, coprocessor: 0, create: (...parts) => new MC68851(...parts) },
  68020: { rows: [], create: () => NO_MMU },
  68030: { rows: PAGED_MMU_ROWS, create: (...parts) => new PagedMmu(...parts) },
  68040: FIXED,
  68060: FIXED,
};

export function mmuModelOf({ cpu, mmu }: Chips): MmuModel {
  return MMU_MODELS[mmu ?? cpu];
}
