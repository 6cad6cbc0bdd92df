import type { Fpu } from '../fpu/fpu';
import { REGISTERS } from '../memory/layout';
import type { MemoryMap } from '../memory/memory-map';
import { PhysicalMemory } from '../memory/physical-memory';
import type { Size } from '../memory/ram';
import type { SystemBus } from '../memory/system-bus';
import { signExtend } from './bits';
import { FaultKind } from './bus-fault';
import type { Chips } from './chips';
import type { Exceptions } from './exceptions/exceptions';
import { Flags } from './flags';
import { Journal } from './journal';
import type { LogicalMemory } from './logical-memory';
import { CPU_MODELS, type CpuModel } from './models';
import { Indirection, Mode, NO_REGISTER, type Operand, PC_REGISTER } from './operand';
import type { DoubleFault } from './processor';
import { Slot, SR_CONDITION_CODES, SR_LEVEL, SR_LEVEL_SHIFT, SR_MASTER, SR_SUPERVISOR, SR_TRACE } from './registers';
import type { Mmu } from './translation';
import { TranslationCache } from './translation-cache';

/** Makes the units that differ from one set of chips to another, or that accurate timing has its own kinds of. */
export interface CpuUnits {
  mmu(physical: PhysicalMemory, translations: TranslationCache): Mmu;
  fpu(memory: WebAssembly.Memory): Fpu;
  memory(...parts: ConstructorParameters<typeof LogicalMemory>): LogicalMemory;
  exceptions(cpu: Cpu): Exceptions;
}

/** The processor's state, and the verbs that instructions are written in. Values are sign-extended. */
export class Cpu {
  readonly chips: Chips;
  readonly model: CpuModel;
  readonly slots: Int32Array;
  readonly flags: Flags;
  readonly journal = new Journal();
  readonly memory: LogicalMemory;
  readonly exceptions: Exceptions;
  readonly mmu: Mmu;
  readonly fpu: Fpu;

  /** While an instruction runs, the address of the next one. */
  pc = 0;
  instructionPc = 0;
  supervisor = false;
  stopped = false;
  doubleFault: DoubleFault | undefined = undefined;
  /** The trace bits as the present instruction began. `SR_TRACE_ALL` means that a trace exception is due after it. */
  tracing = 0;
  /** Instructions taken out of `Slot.Budget` to end the engine's loop. They are still to run. */
  reserve = 0;
  /** Runs the instruction at `pc` as a part of the present one. The interpreter provides it. */
  runSuspended: () => void = () => {};

  constructor(
    { cpu, mmu, fpu }: Chips,
    map: MemoryMap,
    readonly bus: SystemBus,
    units: CpuUnits,
  ) {
    this.chips = { cpu, mmu, fpu };
    this.model = CPU_MODELS[cpu];
    this.slots = new Int32Array(map.arena.memory.buffer, REGISTERS, Slot.Count);
    this.flags = new Flags(this.slots);
    const physical = new PhysicalMemory(map, bus);
    const translations = new TranslationCache(map);
    this.mmu = units.mmu(physical, translations);
    this.memory = units.memory(physical, translations, this.mmu, this.journal);
    this.fpu = units.fpu(map.arena.memory);
    this.exceptions = units.exceptions(this);
    this.memory.select(this.supervisor);
  }

  get sr(): number {
    return this.slots[Slot.SystemByte] | this.flags.ccr;
  }

  set sr(value: number) {
    this.flags.ccr = value & SR_CONDITION_CODES;
    this.setSystemByte(value);
  }

  get interruptPending(): boolean {
    return this.slots[Slot.PendingLevel] > (this.slots[Slot.SystemByte] & SR_LEVEL) >> SR_LEVEL_SHIFT;
  }

  setSystemByte(status: number): void {
    const { slots } = this;
    const next = status & this.model.systemBits;
    slots[this.stackSlot(slots[Slot.SystemByte])] = slots[Slot.Sp];
    slots[Slot.Sp] = slots[this.stackSlot(next)];
    slots[Slot.SystemByte] = next;
    this.followPrivilege();
    if ((next & SR_TRACE) !== 0 || this.interruptPending) this.callAttention();
  }

  /** Brings what follows from the S bit up to date. */
  followPrivilege(): void {
    const supervisor = (this.slots[Slot.SystemByte] & SR_SUPERVISOR) !== 0;
    if (supervisor === this.supervisor) return;
    this.supervisor = supervisor;
    this.memory.select(supervisor);
  }

  /** Where the stack pointer that a status register selects is kept while it is not A7. */
  stackSlot(status: number): Slot {
    if ((status & SR_SUPERVISOR) === 0) return Slot.Usp;
    return (status & SR_MASTER) === 0 ? Slot.Isp : this.model.masterStack;
  }

  /** Where a stack pointer is just now: its own slot, or A7. */
  stackPointerSlot(slot: Slot): Slot {
    return slot === this.stackSlot(this.slots[Slot.SystemByte]) ? Slot.Sp : slot;
  }

  /** Makes the engine look up after the present instruction. */
  callAttention(): void {
    this.reserve += this.slots[Slot.Budget];
    this.slots[Slot.Budget] = 0;
  }

  /** Comes before an instruction's other changes, since an odd address abandons it. */
  jump(address: number): void {
    this.checkEven(address);
    this.pc = address;
    this.markFlowChange();
  }

  checkEven(address: number): void {
    if ((address & 1) !== 0) throw this.memory.fetchFault(FaultKind.OddAddress, address);
  }

  markFlowChange(): void {
    this.tracing |= (this.tracing << 1) & SR_TRACE;
  }

  read(operand: Operand, size: Size): number {
    if (operand.mode === Mode.Register) return signExtend(this.slots[operand.register], size);
    if (operand.mode === Mode.Immediate) return operand.value;
    return this.loadMemory(operand, this.locateMemory(operand, size), size);
  }

  write(operand: Operand, size: Size, value: number): void {
    if (operand.mode === Mode.Register) this.setRegister(operand.register, size, value);
    else this.memory.write(this.locateMemory(operand, size), size, value);
  }

  /** An operand's address, after a step of `bytes` for -(An), and before one for (An)+. A register has none. */
  locate(operand: Operand, bytes: number): number {
    return operand.mode <= Mode.Immediate ? 0 : this.locateMemory(operand, bytes);
  }

  load(operand: Operand, address: number, size: Size): number {
    if (operand.mode === Mode.Register) return signExtend(this.slots[operand.register], size);
    return operand.mode === Mode.Immediate ? operand.value : this.loadMemory(operand, address, size);
  }

  store(operand: Operand, address: number, size: Size, value: number): void {
    if (operand.mode === Mode.Register) this.setRegister(operand.register, size, value);
    else this.memory.write(address, size, value);
  }

  /** Leaves the register's upper bytes alone. */
  setRegister(register: number, size: Size, value: number): void {
    const mask = -1 >>> (32 - size * 8);
    this.slots[register] = (this.slots[register] & ~mask) | (value & mask);
  }

  push(value: number): void {
    const address = (this.slots[Slot.Sp] - 4) | 0;
    this.memory.write(address, 4, value);
    this.slots[Slot.Sp] = address;
  }

  private loadMemory(operand: Operand, address: number, size: Size): number {
    const { memory } = this;
    if (operand.mode >= Mode.Relative && operand.inProgram && this.model.readsProgramSpace)
      return memory.readProgram(address, size);
    return memory.read(address, size);
  }

  private locateMemory(operand: Operand, bytes: number): number {
    const { mode, register } = operand;
    if (mode <= Mode.Displacement) return (this.slots[register] + operand.value) | 0;
    if (mode <= Mode.PreDecrement) return this.stepRegister(register, mode === Mode.PreDecrement, bytes);
    if (mode === Mode.Absolute) return operand.value;
    return mode === Mode.Relative ? (this.instructionPc + operand.value) | 0 : this.locateIndexed(operand);
  }

  private stepRegister(register: number, downwards: boolean, bytes: number): number {
    const before = this.slots[register];
    // The stack pointer stays even.
    const step = bytes === 1 && register === Slot.Sp ? 2 : bytes;
    const delta = downwards ? -step | 0 : step;
    const after = (before + delta) | 0;
    this.slots[register] = after;
    if (delta !== 0) this.journal.noteRegisterStep(register, delta);
    return downwards ? after : before;
  }

  private locateIndexed(operand: Operand): number {
    const { register, indexing } = operand;
    let base = operand.value;
    if (register !== NO_REGISTER)
      base = (base + (register === PC_REGISTER ? this.instructionPc : this.slots[register])) | 0;
    let index = 0;
    if (indexing.register !== NO_REGISTER)
      index = signExtend(this.slots[indexing.register], indexing.long ? 4 : 2) << indexing.scale;
    if (indexing.indirection === Indirection.None) return (base + index) | 0;
    if (indexing.indirection === Indirection.PreIndexed) {
      return (this.loadMemory(operand, (base + index) | 0, 4) + indexing.outerDisplacement) | 0;
    }
    return (this.loadMemory(operand, base, 4) + index + indexing.outerDisplacement) | 0;
  }
}
