/**
 * The frames $7 of the 68040 and $4 of the 68060. Both processors run a faulted instruction again from its start, so
 * the journal stays behind. A real 68040 leaves a faulted write to its handler instead; ours marks no write-back valid.
 */
import type { FixedMmu } from '../../mmu/fixed/fixed-mmu';
import { type BusFault, FaultKind } from '../bus-fault';
import type { Cpu } from '../cpu';
import { Space, SUPERVISOR_SPACE } from '../registers';
import { Access } from '../translation';
import { type FaultFrames, Format, HEADER_LONGS } from './frames';

const EFFECTIVE_ADDRESS = 0x08 / 4;
const SPECIAL_STATUS = 0x0c / 4;
const FAULT_ADDRESS = 0x14 / 4;

const SSW_MISALIGNED = 1 << 11;
const SSW_ATC = 1 << 10;
const SSW_LOCKED = 1 << 9;
const SSW_READ = 1 << 8;

const FSLW_MISALIGNED = 1 << 27;
const FSLW_LOCKED = 1 << 25;
const FSLW_READ = 1 << 24;
const FSLW_WRITE = 1 << 23;
const FSLW_INSTRUCTION = 1 << 15;
const FSLW_READ_ERROR = 1 << 5;
const FSLW_WRITE_ERROR = 1 << 4;

const ALTERNATE_ACCESS = 0b10 << 3;

/** SIZE, TT and TM, which both status words have in this order. */
function cycleOf({ space, bytes, skipped }: BusFault): number {
  const kind = space & ~SUPERVISOR_SPACE;
  const usual = kind === Space.UserData || kind === Space.UserProgram;
  return (((bytes + skipped) & 3) << 5) | (usual ? 0 : ALTERNATE_ACCESS) | space;
}

function describe68040(_cpu: Cpu, fault: BusFault, frame: Int32Array): Format {
  const locked = fault.access === Access.Locked;
  const status =
    (fault.skipped > 0 ? SSW_MISALIGNED : 0) |
    (fault.inMmu ? SSW_ATC : 0) |
    (locked ? SSW_LOCKED : 0) |
    (fault.writing || locked ? 0 : SSW_READ) |
    cycleOf(fault);
  frame[EFFECTIVE_ADDRESS] = frame[FAULT_ADDRESS] = fault.address - fault.skipped;
  frame[SPECIAL_STATUS] = status << 16;
  return Format.AccessError;
}

function describe68060(cpu: Cpu, fault: BusFault, frame: Int32Array): Format {
  const busError = fault.writing ? FSLW_WRITE_ERROR : FSLW_READ_ERROR;
  const direction = fault.writing ? FSLW_WRITE : FSLW_READ;
  frame[HEADER_LONGS] = fault.address - fault.skipped;
  frame[HEADER_LONGS + 1] =
    (fault.skipped > 0 ? FSLW_MISALIGNED : 0) |
    (fault.access === Access.Locked ? FSLW_LOCKED | FSLW_READ | FSLW_WRITE : direction) |
    (cycleOf(fault) << 16) |
    (fault.kind === FaultKind.Fetch ? FSLW_INSTRUCTION : 0) |
    (fault.inMmu ? (cpu.mmu as FixedMmu).refusal : busError);
  return Format.EightWord;
}

function restarting(describe: FaultFrames['describe']): FaultFrames {
  return {
    describe(cpu, fault, frame) {
      if (fault.kind !== FaultKind.OddAddress) return describe(cpu, fault, frame);
      frame[HEADER_LONGS] = fault.address & ~1;
      return Format.SixWord;
    },
    restarts: true,
    accepts: () => true,
    resume() {},
  };
}

export const ACCESS_ERROR_FRAMES_68040 = restarting(describe68040);
export const ACCESS_ERROR_FRAMES_68060 = restarting(describe68060);
