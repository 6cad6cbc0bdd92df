import type { FpuName } from '../cpu/chips';
import type { Row } from '../cpu/table/row';
import { MC68040_UNIT } from './on-chip/mc68040';
import { MC68060_UNIT } from './on-chip/mc68060';
import { MC68040_ROWS, MC68060_ROWS } from './on-chip/table';
import type { OnChipUnit } from './on-chip/unit';
import { COPROCESSOR_ROWS } from './table';

/** What sets one floating-point unit apart from another. */
export interface FpuModel {
  readonly rows: readonly Row[];
  /** The sizes of a coprocessor's frames, without their first long. */
  readonly idleFrameBytes: number;
  readonly busyFrameBytes: number;
  /** Whether a trap, once taken, stays pending until its handler runs FSAVE. */
  readonly keepsTrapPending: boolean;
  readonly onChip?: OnChipUnit;
}

const NO_COPROCESSOR = { idleFrameBytes: 0, busyFrameBytes: 0, keepsTrapPending: false };

export const FPU_MODELS: Readonly<Record<FpuName, FpuModel>> = {
  '68881': { rows: COPROCESSOR_ROWS, idleFrameBytes: 0x18, busyFrameBytes: 0xb4, keepsTrapPending: false },
  '68882': { rows: COPROCESSOR_ROWS, idleFrameBytes: 0x38, busyFrameBytes: 0xd4, keepsTrapPending: true },
  '68040': { ...NO_COPROCESSOR, rows: MC68040_ROWS, onChip: MC68040_UNIT },
  '68060': { ...NO_COPROCESSOR, rows: MC68060_ROWS, onChip: MC68060_UNIT },
  none: { ...NO_COPROCESSOR, rows: [] },
};
