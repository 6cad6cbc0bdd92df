import type { CodeCache } from '../cpu/code-cache';
import type { Cpu } from '../cpu/cpu';
import { Flow } from '../cpu/instruction';
import type { Engine, Interpreter } from '../cpu/interpreter';
import type { CompilerHost } from '../cpu/processor';
import { Slot, Space } from '../cpu/registers';
import { PAGE_SHIFT } from '../memory/layout';
import { ON_THE_BUS } from '../memory/memory-map';
import { CodeStore } from './code-store';
import { Compiler } from './compiler';
import { SUPERVISOR_LOCATION } from './convention';
import type { Policy } from './policy';
import { createRuntime, type Runtime } from './runtime/runtime';
import { SlowPath } from './slow-path';
import { Statistics } from './statistics';

/** Compiles hot code, runs cold code on the stepper, and leaves the rare to the interpreter. The guest cannot tell. */
export class CompilingEngine implements Engine {
  readonly statistics = new Statistics();

  private readonly runtime: Runtime;
  private readonly store: CodeStore;
  private readonly compiler: Compiler;
  private readonly slowPath: SlowPath;
  /** The PC's low bit, which a location cannot hold. It calls for attention, so no compiled code runs meanwhile. */
  private oddPc = 0;

  constructor(
    private readonly cpu: Cpu,
    code: CodeCache,
    private readonly interpreter: Interpreter,
    policy: Policy,
    host: CompilerHost,
  ) {
    const { slots, model, memory } = cpu;
    const { arena } = memory.physical.map;
    this.slowPath = new SlowPath(cpu, code, this.statistics);
    this.runtime = createRuntime(arena.memory, {
      interpret: () => this.interpret(),
      locate: () => this.locate(),
      visit: () => this.visit(),
      refill: (address, budget, request) => this.slowPath.refill(address, budget, request),
      reach: (address, budget, request, first, second) => this.slowPath.reach(address, budget, request, first, second),
    });
    this.store = new CodeStore(arena, this.runtime.functions, memory.translations, code);
    this.compiler = new Compiler(cpu, code, this.store, this.runtime.services, policy, this.statistics, host);
    slots[Slot.Margin] = policy.margin;
    slots[Slot.HeatMask] = this.compiler.visitInterval - 1;
    slots[Slot.Model] = model.bit;
    slots[Slot.SystemBits] = model.systemBits;
    slots[Slot.PcRelativeSpace] = model.readsProgramSpace ? Space.UserProgram : Space.UserData;
  }

  run(): void {
    const { cpu } = this;
    if ((cpu.pc & 1) !== 0) return void this.interpreter.step();
    this.compiler.collect();
    this.giveLocation();
    this.runtime.enter();
    this.takeLocation();
    cpu.pc |= this.oddPc;
  }

  private giveLocation(): void {
    const { cpu } = this;
    this.oddPc = cpu.pc & 1;
    if (this.oddPc !== 0) cpu.callAttention();
    cpu.slots[Slot.Location] = (cpu.pc & ~1) | (cpu.supervisor ? SUPERVISOR_LOCATION : 0);
  }

  private takeLocation(): void {
    const { cpu } = this;
    cpu.pc = cpu.slots[Slot.Location] & ~SUPERVISOR_LOCATION;
    cpu.followPrivilege();
  }

  private interpret(): Flow {
    this.takeLocation();
    if (this.slowPath.takeAttention()) this.cpu.slots[Slot.Budget] = 1;
    let flow: Flow;
    try {
      const instruction = this.interpreter.step();
      this.statistics.noteFallback(instruction.row);
      flow = instruction.flow;
    } catch (thrown) {
      flow = this.takeFault(thrown);
    }
    this.giveLocation();
    return flow;
  }

  private locate(): Flow {
    this.takeLocation();
    const { pc, supervisor, memory, slots } = this.cpu;
    const inArena = memory.locateCode(pc);
    // A table search that calls for attention does not hold back the instruction that it was made for.
    if (inArena === ON_THE_BUS || slots[Slot.Budget] === 0) return this.interpretToBranch();
    memory.translations.link(supervisor, pc, inArena, this.store.tableOf(inArena, supervisor));
    return Flow.Next;
  }

  private visit(): number {
    this.takeLocation();
    const { pc, supervisor, memory } = this.cpu;
    const inArena = memory.locateCode(pc);
    this.compiler.visit(inArena, supervisor);
    return +this.store.hasEntry(inArena, supervisor);
  }

  /** For code on the bus, under a debugger's eye, or under a translation that cannot be kept. */
  private interpretToBranch(): Flow {
    const { interpreter, cpu } = this;
    const page = cpu.pc >>> PAGE_SHIFT;
    let flow: Flow;
    try {
      do flow = interpreter.step().flow;
      while (flow === Flow.Next && cpu.slots[Slot.Budget] > 0 && cpu.pc >>> PAGE_SHIFT === page);
    } catch (thrown) {
      flow = this.takeFault(thrown);
    }
    this.giveLocation();
    return flow;
  }

  /** A fault's handler is as good as called: it ends with RTE. */
  private takeFault(thrown: unknown): Flow {
    const { exceptions, memory } = this.cpu;
    if (thrown !== memory.fault) throw thrown;
    exceptions.busFault(memory.fault);
    return Flow.Call;
  }
}
