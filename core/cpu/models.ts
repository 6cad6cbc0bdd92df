import type { CpuName } from './chips';
import { type ControlRegister, CONTROL_REGISTERS as R } from './control-registers';
import { ACCESS_ERROR_FRAMES_68040, ACCESS_ERROR_FRAMES_68060 } from './exceptions/access-error-frames';
import { BUS_FAULT_FRAMES } from './exceptions/bus-fault-frames';
import { type FaultFrames, Format } from './exceptions/frames';
import { Slot, SR_LEVEL, SR_MASTER, SR_SUPERVISOR, SR_TRACE, SR_TRACE_ALL } from './registers';
import { MC68020, MC68030, MC68040, MC68060 } from './table/row';

/** All that tells one integer unit from another. */
export interface CpuModel {
  /** Its bit in `Row.models`. */
  readonly bit: number;
  /** The bits of the status register's upper byte that exist. */
  readonly systemBits: number;
  /** The 68060 has an M bit, which an interrupt clears, but no stack for it to select. */
  readonly masterStack: Slot;
  /** By MOVEC's code. */
  readonly controlRegisters: ReadonlyMap<number, ControlRegister>;
  /** The stack frames that RTE takes. */
  readonly formats: readonly Format[];
  readonly faultFrames: FaultFrames;
  /** Whether an operand relative to the PC is read from program space. */
  readonly readsProgramSpace: boolean;
}

function byCode(...registers: ControlRegister[]): Map<number, ControlRegister> {
  return new Map([R.sfc, R.dfc, R.usp, R.vbr, ...registers].map((register) => [register.code, register]));
}

const SHORT_FORMATS = [Format.Normal, Format.SixWord];
const TRANSLATION_REGISTERS = [R.itt0, R.itt1, R.dtt0, R.dtt1, R.urp, R.srp];

const WITH_COPROCESSOR_INTERFACE = {
  systemBits: SR_TRACE | SR_SUPERVISOR | SR_MASTER | SR_LEVEL,
  masterStack: Slot.Msp,
  formats: [...SHORT_FORMATS, Format.Throwaway, Format.MidInstruction, Format.ShortBusFault, Format.LongBusFault],
  faultFrames: BUS_FAULT_FRAMES,
  readsProgramSpace: true,
};

export const CPU_MODELS: Readonly<Record<CpuName, CpuModel>> = {
  68020: {
    ...WITH_COPROCESSOR_INTERFACE,
    bit: MC68020,
    controlRegisters: byCode({ ...R.cacr, mask: 0x0003 }, R.caar, R.msp, R.isp),
  },
  68030: {
    ...WITH_COPROCESSOR_INTERFACE,
    bit: MC68030,
    controlRegisters: byCode({ ...R.cacr, mask: 0x3313 }, R.caar, R.msp, R.isp),
  },
  68040: {
    bit: MC68040,
    systemBits: SR_TRACE | SR_SUPERVISOR | SR_MASTER | SR_LEVEL,
    masterStack: Slot.Msp,
    controlRegisters: byCode(
      { ...R.cacr, mask: 0x8000_8000 },
      { ...R.tc, mask: 0xc000 },
      ...TRANSLATION_REGISTERS,
      R.mmusr,
      R.msp,
      R.isp,
    ),
    formats: [...SHORT_FORMATS, Format.Throwaway, Format.PostInstruction, Format.AccessError],
    faultFrames: ACCESS_ERROR_FRAMES_68040,
    readsProgramSpace: false,
  },
  68060: {
    bit: MC68060,
    systemBits: SR_TRACE_ALL | SR_SUPERVISOR | SR_MASTER | SR_LEVEL,
    masterStack: Slot.Isp,
    controlRegisters: byCode(
      { ...R.cacr, mask: 0xf880_e000 },
      { ...R.tc, mask: 0xfffe },
      ...TRANSLATION_REGISTERS,
      R.buscr,
      R.pcr,
    ),
    formats: [...SHORT_FORMATS, Format.PostInstruction, Format.EightWord],
    faultFrames: ACCESS_ERROR_FRAMES_68060,
    readsProgramSpace: false,
  },
};
