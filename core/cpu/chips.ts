import { InputError } from '../errors';

export const CPU_NAMES = ['68020', '68030', '68040', '68060'] as const;
export type CpuName = (typeof CPU_NAMES)[number];

/** For the 68020, which has none of its own. */
export type MmuName = '68851';

/** An FPU on the chip goes by its processor's name. */
const ON_CHIP_FPUS = ['68040', '68060'] as const satisfies readonly CpuName[];
export const FPU_NAMES = ['68881', '68882', ...ON_CHIP_FPUS, 'none'] as const;
export type FpuName = (typeof FPU_NAMES)[number];

/** The chips that decide which instructions there are. */
export interface Chips {
  readonly cpu: CpuName;
  readonly mmu?: MmuName;
  readonly fpu: FpuName;
}

export function isOnChipFpu(name: CpuName | FpuName): name is (typeof ON_CHIP_FPUS)[number] {
  return ON_CHIP_FPUS.some((each) => each === name);
}

export function hasTimingTables(cpu: CpuName): cpu is '68020' | '68030' {
  return cpu === '68020' || cpu === '68030';
}

/** Throws an `InputError` for chips that do not go together. */
export function checkChips({ cpu, mmu, fpu }: Chips): void {
  if (mmu && cpu !== '68020') throw new InputError(`The ${cpu} has an MMU of its own: the ${mmu} goes with a 68020.`);
  if (isOnChipFpu(cpu) && fpu !== cpu) throw new InputError(`The ${cpu} has its FPU on the chip, and takes no other.`);
  if (isOnChipFpu(fpu) && fpu !== cpu) throw new InputError(`The ${cpu} has no FPU on the chip.`);
}
