import type { Stateful } from '../state/stateful';
import type { Cpu } from './cpu';
import { CpuState } from './cpu-state';
import type { Engine, Interpreter } from './interpreter';
import type { DoubleFault, Processor } from './processor';
import { NMI_EDGE, NMI_LEVEL, Slot, SR_LEVEL, SR_SUPERVISOR, SR_TRACE, SR_TRACE_ALL } from './registers';
import { NO_MMU } from './translation';

/** Decides what the processor does next: an exception, a traced instruction, or a run of the engine. */
export class Sequencer implements Processor {
  readonly parts: Readonly<Record<string, Stateful>>;

  /** The count of instructions past which a debugger lets nothing run. */
  holdAt = Infinity;
  /** For a debugger's step: an interrupt waits, unless nothing else can happen. */
  defersInterrupts = false;

  /** The count of instructions at which the present run ends. */
  private goal = 0;

  constructor(
    readonly cpu: Cpu,
    readonly interpreter: Interpreter,
    readonly engine: Engine,
  ) {
    this.parts = {
      cpu: new CpuState(cpu, this),
      ...(cpu.mmu === NO_MMU ? {} : { mmu: cpu.mmu }),
      ...(cpu.chips.fpu === 'none' ? {} : { fpu: cpu.fpu }),
    };
  }

  get instructions(): number {
    return this.goal - this.cpu.slots[Slot.Budget] - this.cpu.reserve;
  }

  set instructions(count: number) {
    this.goal = count;
    this.cpu.slots[Slot.Budget] = this.cpu.reserve = 0;
  }

  get idle(): boolean {
    return this.cpu.stopped && !this.cpu.interruptPending;
  }

  get held(): boolean {
    return this.instructions >= this.holdAt;
  }

  get doubleFault(): DoubleFault | undefined {
    return this.cpu.doubleFault;
  }

  reset(stackPointer: number, pc: number): void {
    const { cpu } = this;
    const { slots } = cpu;
    slots.fill(0, 0, Slot.Sp + 1);
    for (const { slot } of cpu.model.controlRegisters.values()) slots[slot] = 0;
    cpu.sr = SR_SUPERVISOR | SR_LEVEL;
    slots[Slot.Sp] = stackPointer;
    cpu.pc = pc | 0;
    cpu.stopped = false;
    cpu.doubleFault = undefined;
    cpu.mmu.reset();
    cpu.fpu.reset();
  }

  setRegister(register: number, value: number): void {
    this.cpu.slots[register] = value;
  }

  run(count: number): void {
    const { cpu } = this;
    cpu.reserve = Math.min(count, this.holdAt - this.goal) | 0;
    this.goal += cpu.reserve;
    while (cpu.doubleFault === undefined) {
      try {
        this.proceed();
        break;
      } catch (thrown) {
        if (thrown !== cpu.memory.fault) throw thrown;
        cpu.exceptions.busFault(cpu.memory.fault);
      }
    }
    this.endSlice();
  }

  endSlice(): void {
    const begun = this.instructions;
    this.instructions = begun;
  }

  /** Lets nothing run after the present instruction. */
  hold(): void {
    this.endSlice();
    this.holdAt = this.goal;
  }

  /** Takes back the instruction that has been counted but has not run. */
  retractAndHold(): void {
    this.instructions--;
    this.holdAt = this.goal;
    this.cpu.tracing = 0;
  }

  setInterruptLevel(level: number): void {
    const { cpu } = this;
    const pending = cpu.slots[Slot.PendingLevel];
    if (level === NMI_LEVEL && pending >= NMI_LEVEL) return;
    cpu.slots[Slot.PendingLevel] = level === NMI_LEVEL ? NMI_EDGE : level;
    if (cpu.interruptPending) cpu.callAttention();
  }

  dropTranslations(): void {
    this.cpu.memory.translations.flush();
  }

  private proceed(): void {
    const { cpu } = this;
    const { slots, exceptions } = cpu;
    while (cpu.doubleFault === undefined) {
      cpu.callAttention();
      if (cpu.reserve === 0) return;
      if (cpu.interruptPending && (cpu.stopped || !this.defersInterrupts)) {
        exceptions.interrupt();
        continue;
      }
      if (cpu.stopped) return;
      cpu.tracing = slots[Slot.SystemByte] & SR_TRACE;
      slots[Slot.Budget] = cpu.reserve;
      cpu.reserve = 0;
      if (cpu.tracing === 0) this.engine.run();
      else this.interpreter.step();
      const traced = (cpu.tracing & SR_TRACE_ALL) !== 0;
      cpu.tracing = 0;
      if (traced) exceptions.trace();
    }
  }
}
