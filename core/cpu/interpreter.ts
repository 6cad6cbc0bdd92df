import { PAGE_OFFSET_MASK } from '../memory/layout';
import { ON_THE_BUS } from '../memory/memory-map';
import { type CodeCache, CodePage } from './code-cache';
import type { Cpu } from './cpu';
import { Flow, type Instruction } from './instruction';
import { doNothing } from './instructions/flow';
import { Slot, SR_TRACE } from './registers';
import { Shortcuts } from './shortcuts';

/** Runs instructions while `Slot.Budget` lasts. A bus fault leaves it as a thrown `BusFault`. */
export interface Engine {
  run(): void;
}

/** A tag is a page's logical address, with the privilege level in a bit that no PC's tag has. An odd PC never matches. */
const TAG_MASK = ~PAGE_OFFSET_MASK | 1;
const SUPERVISOR_TAG = 2;
const NO_TAG = 4;

/** Stands for code that cannot be kept: on the bus, under a breakpoint, or under a translation that cannot. It stays empty. */
const UNCACHED = new CodePage(-1);

export class Interpreter implements Engine {
  private readonly shortcuts: Shortcuts;
  private page = UNCACHED;
  private tag = NO_TAG;

  constructor(
    protected readonly cpu: Cpu,
    protected readonly code: CodeCache,
  ) {
    this.shortcuts = new Shortcuts(cpu);
    cpu.runSuspended = () => this.runSuspended();
    cpu.memory.translations.onFetchDropped = () => this.leavePage();
    code.onDrop.push(() => this.leavePage());
  }

  run(): void {
    const { slots } = this.cpu;
    while (slots[Slot.Budget] > 0) {
      this.step();
      this.takeShortcuts();
    }
  }

  /** Goes on in the page of the last step, for as long as that needs no call. */
  private takeShortcuts(): void {
    const { pc } = this.cpu;
    const { instructions } = this.page;
    if (this.tagOf(pc) !== this.tag || !instructions[(pc & PAGE_OFFSET_MASK) >> 1]?.shortcut) return;
    this.shortcuts.run(instructions);
  }

  /** Runs one instruction, and gives it. */
  step(): Instruction {
    const { cpu } = this;
    const { pc } = cpu;
    cpu.slots[Slot.Budget]--;
    cpu.instructionPc = pc;
    cpu.journal.begin();
    const instruction = this.fetch(pc);
    cpu.pc = (pc + instruction.length) | 0;
    instruction.execute(cpu, instruction);
    return instruction;
  }

  private pageAt(pc: number): CodePage {
    const tag = this.tagOf(pc);
    if (tag !== this.tag) this.enterPage(pc, tag);
    return this.page;
  }

  private tagOf(pc: number): number {
    return (pc & TAG_MASK) | (this.cpu.supervisor ? SUPERVISOR_TAG : 0);
  }

  protected fetch(pc: number): Instruction {
    return this.pageAt(pc).instructions[(pc & PAGE_OFFSET_MASK) >> 1] ?? this.decode(pc);
  }

  private enterPage(pc: number, tag: number): void {
    this.cpu.checkEven(pc);
    const offset = this.cpu.memory.locateCode(pc);
    this.page = offset === ON_THE_BUS ? UNCACHED : this.code.pageAt(offset);
    this.tag = offset === ON_THE_BUS ? NO_TAG : tag;
  }

  /** Compiled code that is under way must find out too, so this calls for attention. */
  private leavePage(): void {
    this.tag = NO_TAG;
    this.cpu.callAttention();
  }

  private decode(pc: number): Instruction {
    const { page, code } = this;
    const offset = pc & PAGE_OFFSET_MASK;
    if (page === UNCACHED) return this.unlessHeld(pc, this.decodeWordByWord(pc));
    const whole = page.straddler?.offset === offset ? undefined : code.keep(page, offset);
    if (whole !== undefined) return whole;
    const instruction = this.decodeWordByWord(pc);
    code.noteStraddler(page, offset, instruction, this.cpu.journal.words);
    return instruction;
  }

  protected unlessHeld(pc: number, instruction: Instruction): Instruction {
    const { journal, memory } = this.cpu;
    const held = !journal.replaying && memory.probe?.before(pc, instruction);
    return held ? { ...instruction, execute: doNothing, flow: Flow.Next, length: 0 } : instruction;
  }

  protected decodeWordByWord(pc: number): Instruction {
    const { journal, memory } = this.cpu;
    const instruction = this.code.decoder.decode((offset) => {
      const index = offset >> 1;
      if (((journal.knownWords >> index) & 1) === 0) journal.noteWord(index, memory.fetch((pc + offset) | 0));
      return journal.words[index];
    });
    journal.knownWords = 0;
    return instruction;
  }

  /** Nothing can come between RTE and the instruction that it resumes, so no snapshot ever holds half of one. */
  private runSuspended(): void {
    const { cpu } = this;
    const { journal, memory, pc } = cpu;
    cpu.instructionPc = pc;
    cpu.tracing |= cpu.slots[Slot.SystemByte] & SR_TRACE;
    journal.begin();
    journal.replaying = true;
    memory.select(cpu.supervisor);
    cpu.checkEven(pc);
    const instruction = journal.knownWords === 0 ? this.fetch(pc) : this.decodeWordByWord(pc);
    cpu.pc = (pc + instruction.length) | 0;
    if (!journal.emulated) instruction.execute(cpu, instruction);
    journal.clear();
    memory.select(cpu.supervisor);
  }
}
