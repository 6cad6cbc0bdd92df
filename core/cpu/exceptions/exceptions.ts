import { AUTOVECTOR, SPURIOUS } from '../../memory/system-bus';
import { type BusFault, FaultKind } from '../bus-fault';
import type { Cpu } from '../cpu';
import {
  NMI_LEVEL,
  Slot,
  Space,
  SR_LEVEL,
  SR_LEVEL_SHIFT,
  SR_MASTER,
  SR_SUPERVISOR,
  SR_TRACE,
  Vector,
} from '../registers';
import { Access } from '../translation';
import { Format, FRAME_LONGS, HEADER_LONGS, LONGEST_FRAME } from './frames';

/** A guest could chain throwaway frames through all of memory. After this many, RTE begins again as a new instruction. */
const THROWAWAY_FRAMES_AT_ONCE = 16;

/** Told of each exception, once its frame is stacked. */
type Listener = (vector: number, frame: Int32Array) => void;

/** Exception processing, and the return from it. A frame is stacked before any state changes, so a fault leaves none. */
export class Exceptions {
  private onTaken: Listener | undefined = undefined;
  private readonly frame = new Int32Array(LONGEST_FRAME);
  /** The level of the interrupt whose frames are being stacked, or 0. */
  private arrivingLevel = 0;

  constructor(protected readonly cpu: Cpu) {}

  listen(listener: Listener | undefined): void {
    this.onTaken = listener;
    this.cpu.slots[Slot.ReportsExceptions] = +(listener !== undefined);
  }

  /** In place of the present instruction, which is not traced. */
  refuse(vector: number): void {
    const { cpu } = this;
    cpu.journal.undoRegisterSteps(cpu.slots);
    cpu.tracing = 0;
    this.take(vector, Format.Normal, cpu.instructionPc);
  }

  /** TRAP #n: after the instruction, with the four-word frame. */
  call(vector: number): void {
    this.take(vector, Format.Normal, this.cpu.pc);
    this.cpu.markFlowChange();
  }

  /** After the instruction, with its address in the frame. */
  trap(vector: number): void {
    this.frame[HEADER_LONGS] = this.cpu.instructionPc;
    this.take(vector, Format.SixWord, this.cpu.pc);
    this.cpu.markFlowChange();
  }

  /** A coprocessor's exception, once its instruction has used an effective address. */
  midInstruction(vector: number, opcode: number, effectiveAddress: number): void {
    const { frame, cpu } = this;
    frame[HEADER_LONGS] = cpu.instructionPc;
    frame[HEADER_LONGS + 1] = opcode;
    frame[HEADER_LONGS + 2] = effectiveAddress;
    this.take(vector, Format.MidInstruction, cpu.pc);
  }

  /** With any frame: `longs` are those past its header. */
  raise(vector: number, format: Format, pc: number, ...longs: number[]): void {
    this.frame.set(longs, HEADER_LONGS);
    this.take(vector, format, pc);
  }

  trace(): void {
    this.frame[HEADER_LONGS] = this.cpu.instructionPc;
    this.leaveInstruction();
    this.take(Vector.Trace, Format.SixWord, this.cpu.pc);
  }

  interrupt(): void {
    const { cpu } = this;
    const { pc, sr, slots } = cpu;
    const level = Math.min(slots[Slot.PendingLevel], NMI_LEVEL);
    slots[Slot.PendingLevel] = level;
    const vector = vectorOf(cpu.bus.acknowledgeInterrupt(level), level);
    this.leaveInstruction();
    this.arrivingLevel = level;
    this.take(vector, Format.Normal, pc);
    if (cpu.stackSlot(sr | SR_SUPERVISOR) === Slot.Msp) {
      this.beginFrameAccess();
      slots[Slot.Isp] = this.stack(slots[Slot.Isp], sr | SR_SUPERVISOR, pc, Format.Throwaway, vector);
      cpu.journal.continuable = true;
    }
    this.arrivingLevel = 0;
    cpu.setSystemByte(slots[Slot.SystemByte] & ~SR_MASTER);
  }

  /** A bus error or an address error. A second one before its handler begins halts the processor. */
  busFault(fault: BusFault): void {
    const { cpu, frame } = this;
    const pc = cpu.instructionPc;
    cpu.tracing = 0;
    for (let index = 0; index < LONGEST_FRAME; index++) frame[index] = 0;
    const format = cpu.model.faultFrames.describe(cpu, fault, frame);
    cpu.journal.undoRegisterSteps(cpu.slots);
    try {
      this.take(fault.kind === FaultKind.OddAddress ? Vector.AddressError : Vector.BusError, format, pc);
      cpu.checkEven(cpu.pc);
      cpu.memory.fetch(cpu.pc);
    } catch (thrown) {
      if (thrown !== fault) throw thrown;
      cpu.journal.continuable = true;
      cpu.doubleFault = { pc: pc >>> 0, address: fault.address >>> 0 };
      cpu.callAttention();
    }
    this.arrivingLevel = 0;
  }

  /** RTE. */
  return(): void {
    const { cpu, frame } = this;
    const suspended = cpu.journal.replaying;
    for (let count = 0; count < THROWAWAY_FRAMES_AT_ONCE; count++) {
      const format = this.unstack();
      if (format === undefined) {
        // The 68030 has cleared the trace bits by the time that it finds out.
        cpu.setSystemByte(cpu.slots[Slot.SystemByte] & ~SR_TRACE);
        return this.refuse(Vector.FormatError);
      }
      cpu.slots[Slot.Sp] += FRAME_LONGS[format] * 4;
      cpu.sr = frame[0] >>> 16;
      if (format === Format.Throwaway) continue;
      cpu.pc = (frame[0] << 16) | (frame[1] >>> 16);
      cpu.markFlowChange();
      // The address error that comes next has priority over a trace.
      if ((cpu.pc & 1) !== 0) cpu.tracing = 0;
      if (!suspended) cpu.model.faultFrames.resume(cpu, format, frame);
      return;
    }
    cpu.pc = cpu.instructionPc;
  }

  /** Reads the frame at the stack pointer. Gives its format, unless that is not one of this processor's. */
  protected unstack(): Format | undefined {
    const { frame, cpu } = this;
    const { memory, model } = cpu;
    const top = cpu.slots[Slot.Sp];
    this.beginFrameAccess();
    frame[0] = memory.read(top, 4);
    frame[1] = memory.read((top + 4) | 0, 4);
    const format: Format = (frame[1] >> 12) & 15;
    const longs = model.formats.includes(format) ? FRAME_LONGS[format] : 0;
    if (!memory.readFrame(top, frame, HEADER_LONGS, longs))
      for (let index = HEADER_LONGS; index < longs; index++) frame[index] = memory.read((top + index * 4) | 0, 4);
    cpu.journal.continuable = true;
    return longs > 0 && model.faultFrames.accepts(format, frame) ? format : undefined;
  }

  /** What follows happens between instructions: a fault in it comes back to the next one. */
  private leaveInstruction(): void {
    const { cpu } = this;
    cpu.instructionPc = cpu.pc;
    cpu.journal.begin();
    cpu.tracing = 0;
    cpu.stopped = false;
  }

  protected take(vector: number, format: Format, pc: number): void {
    const { cpu } = this;
    const { sr, slots } = cpu;
    let status = (sr | SR_SUPERVISOR) & ~SR_TRACE;
    // The mask goes up for a bus error on the way to an interrupt's handler too, or the interrupt would come back at once.
    if (this.arrivingLevel !== 0) status = (status & ~SR_LEVEL) | (this.arrivingLevel << SR_LEVEL_SHIFT);
    this.beginFrameAccess();
    const top = this.stack(slots[cpu.stackPointerSlot(cpu.stackSlot(status))], sr, pc, format, vector);
    cpu.pc = cpu.memory.readIn(Space.SupervisorData, Access.Read, (slots[Slot.Vbr] + vector * 4) | 0, 4);
    cpu.journal.continuable = true;
    cpu.setSystemByte(status);
    slots[Slot.Sp] = top;
    this.onTaken?.(vector, this.frame.slice(0, FRAME_LONGS[format]));
  }

  /** Gives the new top of the stack. */
  private stack(top: number, sr: number, pc: number, format: Format, vector: number): number {
    const { frame, cpu } = this;
    frame[0] = (sr << 16) | (pc >>> 16);
    frame[1] = (pc << 16) | (format << 12) | (vector << 2);
    const longs = FRAME_LONGS[format];
    const newTop = (top - longs * 4) | 0;
    if (!cpu.memory.writeFrame(newTop, frame, longs))
      for (let index = longs - 1; index >= 0; index--)
        cpu.memory.writeIn(Space.SupervisorData, Access.Write, (newTop + index * 4) | 0, 4, frame[index]);
    return newTop;
  }

  private beginFrameAccess(): void {
    const { journal, memory, supervisor } = this.cpu;
    const { replaying } = journal;
    journal.clear();
    journal.continuable = false;
    if (replaying) memory.select(supervisor);
  }
}

function vectorOf(answer: number, level: number): number {
  if (answer === SPURIOUS) return Vector.SpuriousInterrupt;
  return answer === AUTOVECTOR ? Vector.SpuriousInterrupt + level : answer & 0xff;
}
