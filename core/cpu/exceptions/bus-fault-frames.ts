/** The frames $A and $B of the 68020 and 68030. Their internal words hold the journal. */
import { signExtend } from '../bits';
import { type BusFault, FaultKind } from '../bus-fault';
import type { Cpu } from '../cpu';
import { type Journal, NO_ACCESS } from '../journal';
import { Access } from '../translation';
import { type FaultFrames, Format } from './frames';

/** Places in the frame, by the manual's offsets. */
const SPECIAL_STATUS = 0x08 / 4;
const PIPE_STAGES = 0x0c / 4;
const FAULT_ADDRESS = 0x10 / 4;
const DATA_OUTPUT = 0x18 / 4;
const STAGE_B_ADDRESS = 0x24 / 4;
const DATA_INPUT = 0x2c / 4;
const VERSION = 0x34 / 4;

/** Internal: the address of the suspended instruction, to tell whether the handler has sent the PC elsewhere. */
const SUSPENDED_PC = 0x14 / 4;
/** Internal, a byte each: `Progress`, the step, the accesses completed, and the access that the handler has made. */
const PROGRESS = 0x1c / 4;
const STEP_ADDRESS = 0x20 / 4;
/** Internal: what the completed accesses read. No instruction reads more pieces than this before its last access. */
const VALUES = 0x38 / 4;
const VALUE_COUNT = 7;
/** Internal, after a data fault. */
const REGISTER_STEPS = 0x28 / 4;
/** Internal, after a fetch fault: the offsets of the instruction's words. The bits below the version say which are known. */
const WORD_OFFSETS = [0x08, 0x28, 0x2a, 0x30, 0x32, 0x34, 0x54, 0x56, 0x58, 0x5a];

enum Progress {
  /** Begin the instruction again. */
  None,
  /** A data access faulted. It is the one that the handler makes, if it clears DF. */
  Executing,
  /** A fetch faulted: perhaps that of a suspended instruction, whose page has gone while it waited. */
  Fetching,
  /** Likewise, of an instruction that a handler has emulated. */
  Skipping,
}

export const SSW_FAULT_C = 1 << 15;
export const SSW_FAULT_B = 1 << 14;
export const SSW_RERUN_C = 1 << 13;
export const SSW_RERUN_B = 1 << 12;
export const SSW_DATA_FAULT = 1 << 8;
export const SSW_LOCKED = 1 << 7;
export const SSW_READ = 1 << 6;
export const SSW_SIZE_SHIFT = 4;

const VERSION_MASK = 0xf000;
const OUR_VERSION = 0;

function describe(cpu: Cpu, fault: BusFault, frame: Int32Array): Format {
  frame[FAULT_ADDRESS] = fault.address;
  frame[SUSPENDED_PC] = cpu.instructionPc;
  frame[VERSION] = OUR_VERSION;
  if (fault.kind === FaultKind.Data) return describeDataFault(cpu, fault, frame);
  const cycle = SSW_READ | (2 << SSW_SIZE_SHIFT) | fault.space;
  if (fault.kind === FaultKind.Fetch) return describeFetchFault(cpu, fault, frame, cycle);
  frame[SPECIAL_STATUS] = SSW_RERUN_B | SSW_RERUN_C | cycle;
  frame[STAGE_B_ADDRESS] = fault.address + 2;
  return Format.LongBusFault;
}

function describeDataFault({ journal, pc }: Cpu, fault: BusFault, frame: Int32Array): Format {
  frame[SPECIAL_STATUS] =
    SSW_DATA_FAULT |
    (fault.access === Access.Locked ? SSW_LOCKED : 0) |
    (fault.writing ? 0 : SSW_READ) |
    ((fault.bytes & 3) << SSW_SIZE_SHIFT) |
    fault.space;
  frame[DATA_OUTPUT] = fault.data;
  frame[STAGE_B_ADDRESS] = pc + 2;
  if (!journal.continuable) return Format.LongBusFault;
  saveProgress(journal, frame, Progress.Executing, journal.accesses, fault.ordinal);
  // As on the chip, the handler finds (An)+ and -(An) stepped.
  frame[REGISTER_STEPS] = journal.registerSteps;
  journal.registerSteps = 0;
  return Format.LongBusFault;
}

function describeFetchFault(cpu: Cpu, fault: BusFault, frame: Int32Array, cycle: number): Format {
  const { journal, instructionPc } = cpu;
  saveProgress(
    journal,
    frame,
    journal.emulated ? Progress.Skipping : Progress.Fetching,
    journal.completed,
    journal.handled,
  );
  // The short frame names no address: a handler takes stage C to lie at PC + 2, which must then be in the same page.
  const endsPage = ((instructionPc + 2) & ((1 << cpu.mmu.pageShift) - 1)) === 0;
  if (!endsPage && journal.knownWords === 0 && !isUnderWay(journal)) {
    frame[SPECIAL_STATUS] = SSW_FAULT_C | SSW_RERUN_C | cycle;
    return Format.ShortBusFault;
  }
  frame[SPECIAL_STATUS] = SSW_FAULT_B | SSW_RERUN_B | cycle;
  frame[STAGE_B_ADDRESS] = fault.address;
  if (journal.handled !== NO_ACCESS) frame[DATA_INPUT] = journal.supplied;
  frame[VERSION] |= journal.knownWords;
  WORD_OFFSETS.forEach((offset, index) => {
    if (((journal.knownWords >> index) & 1) !== 0) frame[offset >> 2] |= journal.words[index] << shiftOfWordAt(offset);
  });
  return Format.LongBusFault;
}

function shiftOfWordAt(offset: number): number {
  return (offset & 2) === 0 ? 16 : 0;
}

/** Whether the instruction has done anything that it must not do twice. */
function isUnderWay({ step, completed, handled }: Journal): boolean {
  return step !== 0 || completed !== 0 || handled !== NO_ACCESS;
}

function saveProgress(
  journal: Journal,
  frame: Int32Array,
  progress: Progress,
  completed: number,
  handled: number,
): void {
  frame[PROGRESS] = (progress << 24) | (journal.step << 16) | (completed << 8) | (handled & 0xff);
  if (journal.step !== 0) frame[STEP_ADDRESS] = journal.stepAddress;
  for (let index = 0; index < Math.min(completed, VALUE_COUNT); index++) frame[VALUES + index] = journal.values[index];
}

function restoreProgress(journal: Journal, frame: Int32Array): void {
  journal.checkpoint((frame[PROGRESS] >> 16) & 0xff, frame[STEP_ADDRESS]);
  journal.completed = (frame[PROGRESS] >> 8) & 0xff;
  journal.handled = signExtend(frame[PROGRESS], 1);
  journal.supplied = frame[DATA_INPUT];
  for (let index = 0; index < journal.values.length; index++)
    journal.values[index] = index < VALUE_COUNT ? frame[VALUES + index] : 0;
}

function accepts(format: Format, frame: Int32Array): boolean {
  return format !== Format.LongBusFault || (frame[VERSION] & VERSION_MASK) === OUR_VERSION;
}

function resume(cpu: Cpu, format: Format, frame: Int32Array): void {
  if (format < Format.ShortBusFault || frame[SUSPENDED_PC] !== cpu.pc) return;
  const progress = frame[PROGRESS] >>> 24;
  if (progress === Progress.None) return;
  if (format === Format.ShortBusFault) resumeFirstFetch(cpu, frame);
  else if (progress === Progress.Executing) resumeExecution(cpu, frame);
  else resumeFetch(cpu, frame, progress);
}

function resumeExecution(cpu: Cpu, frame: Int32Array): void {
  const { journal } = cpu;
  const status = frame[SPECIAL_STATUS];
  restoreProgress(journal, frame);
  if ((status & SSW_DATA_FAULT) !== 0) journal.handled = NO_ACCESS;
  // A handler that completes a read-modify-write cycle emulates the whole instruction (User's Manual, 8.2.2).
  else journal.emulated = (status & SSW_LOCKED) !== 0;
  journal.registerSteps = journal.emulated ? 0 : frame[REGISTER_STEPS];
  journal.undoRegisterSteps(cpu.slots);
  cpu.runSuspended();
}

/** Stage C is the second word. If a handler gives that, the first faults again, in a frame that can name it. */
function resumeFirstFetch(cpu: Cpu, frame: Int32Array): void {
  if ((frame[SPECIAL_STATUS] & SSW_RERUN_C) !== 0) return;
  cpu.journal.noteWord(1, frame[PIPE_STAGES] >> 16);
  cpu.runSuspended();
}

function resumeFetch(cpu: Cpu, frame: Int32Array, progress: Progress): void {
  const { journal } = cpu;
  restoreProgress(journal, frame);
  journal.emulated = progress === Progress.Skipping;
  WORD_OFFSETS.forEach((offset, index) => {
    if (((frame[VERSION] >> index) & 1) !== 0) journal.noteWord(index, frame[offset >> 2] >> shiftOfWordAt(offset));
  });
  const firstUnknown = 31 - Math.clz32(~journal.knownWords & (journal.knownWords + 1));
  if ((frame[SPECIAL_STATUS] & SSW_RERUN_B) === 0) journal.noteWord(firstUnknown, frame[PIPE_STAGES]);
  cpu.runSuspended();
}

export const BUS_FAULT_FRAMES: FaultFrames = { describe, accepts, resume };
