import { disassemble } from '../cpu/disassembler';
import { Flow, type Instruction } from '../cpu/instruction';
import type { Probe } from '../cpu/probe';
import { Slot, Vector } from '../cpu/registers';
import type { Sequencer } from '../cpu/sequencer';
import { Access, FAULT } from '../cpu/translation';
import { InputError } from '../errors';
import type { Machine } from '../machine';
import { PAGE_SHIFT } from '../memory/layout';
import { BUS_ERROR } from '../memory/system-bus';
import { dollars } from '../notation';
import { busTrace } from './bus-trace';
import { accessText, describeException, type RawException } from './frames';
import { Inspector } from './inspector';
import type { Stop, TakenException, TraceKind, Watchpoint } from './types';

export interface Trace {
  readonly kinds: readonly TraceKind[];
  write(line: string): void;
}

/** Where to stop. Addresses are logical, and match in every address space. */
export interface Traps {
  readonly breakpoints: readonly number[];
  readonly watchpoints: readonly Watchpoint[];
  readonly vectors: readonly number[];
  /** Whether to keep the recent exceptions. */
  readonly recording: boolean;
}

export const NO_TRAPS: Traps = { breakpoints: [], watchpoints: [], vectors: [], recording: false };
export const MOST_TRAPS = 256;
const RECENT_EXCEPTIONS = 32;

const pageOf = (address: number): number => address >>> PAGE_SHIFT;

/** Stops a machine and traces it. Neither changes what the machine does. */
export class Debugger implements Probe {
  readonly inspector: Inspector;

  private readonly processor: Sequencer;
  private traps = NO_TRAPS;
  private stop: Stop | undefined;
  private readonly recent: RawException[] = [];
  /** The count of instructions as the machine last stood still: a breakpoint there must not stop it again. */
  private resumedAt = -1;
  private resumedPc = 0;
  /** Where a call that is being stepped over comes back to. */
  private returnTo: { readonly pc: number; readonly stack: number } | undefined;

  constructor(
    readonly machine: Machine,
    private readonly trace?: Trace,
  ) {
    this.inspector = new Inspector(machine);
    this.processor = machine.processor as Sequencer;
    this.install();
  }

  /** The latest first. */
  get exceptions(): TakenException[] {
    return this.recent.map((raw) => describeException(raw, this.inspector.symbols.describe)).reverse();
  }

  setTraps(traps: Traps): void {
    if (Math.max(traps.breakpoints.length, traps.watchpoints.length) > MOST_TRAPS) {
      throw new InputError(`There can be at most ${MOST_TRAPS} breakpoints, and as many watchpoints.`);
    }
    this.traps = traps;
    this.install();
  }

  /** Why the last slice was cut short, if it was. The machine can then go on. */
  takeStop(): Stop | undefined {
    const stop = this.stop ?? (this.processor.held ? { reason: 'step' } : undefined);
    if (stop !== undefined) this.standStill();
    return stop;
  }

  /** The machine has been paused: a step that was under way is given up. */
  standStill(): void {
    const { processor } = this;
    this.stop = this.returnTo = undefined;
    processor.holdAt = Infinity;
    processor.defersInterrupts = false;
    this.resumedAt = processor.instructions;
    this.resumedPc = processor.cpu.pc;
    this.install();
  }

  /**
   * Makes the machine stop after one instruction; with `over`, after all of a call. On the host's clock an interrupt could
   * as well have come a moment later, so `undisturbed` may hold it back.
   */
  step(over: boolean, undisturbed: boolean): void {
    const { cpu, instructions } = this.processor;
    const instruction = this.inspector.instructionAt(cpu.pc >>> 0);
    this.standStill();
    if (!over || instruction?.flow !== Flow.Call) this.processor.holdAt = instructions + 1;
    else this.returnTo = { pc: (cpu.pc + instruction.length) | 0, stack: cpu.slots[Slot.Sp] >>> 0 };
    this.processor.defersInterrupts = undisturbed && this.returnTo === undefined;
    this.install();
  }

  inspectsCode(address: number): boolean {
    const { returnTo, traps } = this;
    const isHere = (place: number): boolean => pageOf(place) === pageOf(address);
    return (
      this.traces('instructions') || (returnTo !== undefined && isHere(returnTo.pc)) || traps.breakpoints.some(isHere)
    );
  }

  before(pc: number, instruction: Instruction): boolean {
    const { processor, returnTo, inspector } = this;
    // The instruction in hand has been counted already.
    const count = processor.instructions - 1;
    if (count !== this.resumedAt || pc !== this.resumedPc) {
      if (this.traps.breakpoints.includes(pc >>> 0)) this.stop = { reason: 'breakpoint' };
      else if (pc === returnTo?.pc && processor.cpu.slots[Slot.Sp] >>> 0 >= returnTo.stack)
        this.stop = { reason: 'step' };
    }
    if (this.stop !== undefined) {
      processor.retractAndHold();
      return true;
    }
    if (this.traces('instructions'))
      this.log(
        'cpu',
        `${inspector.symbols.describe(pc >>> 0)}: ${disassemble(instruction, pc, inspector.symbols.name)}`,
      );
    return false;
  }

  watchesData(address: number): boolean {
    const page = pageOf(address);
    return this.traps.watchpoints.some(
      (watch) => page >= pageOf(watch.address) && page <= pageOf(watch.address + watch.bytes - 1),
    );
  }

  accessed(signed: number, bytes: number, writing: boolean): void {
    const address = signed >>> 0;
    const watchpoint = this.traps.watchpoints.find(
      (watch) =>
        watch.on !== (writing ? 'read' : 'write') &&
        address < watch.address + watch.bytes &&
        watch.address < address + bytes,
    );
    if (watchpoint) this.halt({ reason: 'watchpoint', watchpoint, address: Math.max(address, watchpoint.address) });
  }

  translated(address: number, space: number, access: Access, translation: number): void {
    if (!this.traces('mmu')) return;
    const asked = { address: address >>> 0, space, write: access !== Access.Read };
    const faults = (translation & FAULT) !== 0;
    const reason = faults ? (this.inspector.mmu.search(asked).fault ?? 'The ATC holds an older answer.') : '';
    this.log('mmu', `${accessText(asked)}: ${faults ? `fault. ${reason}` : `page ${dollars(translation & ~0xff)}`}`);
  }

  busCycle(address: number, bytes: number, writing: boolean, value: number): void {
    if (!this.traces('io')) return;
    const data = value === BUS_ERROR ? 'bus error' : dollars(value, 2 * bytes);
    this.log('io', `${writing ? 'write' : 'read'} ${dollars(address)} (${this.machine.bus.nameAt(address)}): ${data}`);
  }

  private tookException(vector: number, frame: Int32Array): void {
    const { address, space, writing, access: kind } = this.processor.cpu.memory.fault;
    const access =
      vector === Vector.BusError
        ? { address: address >>> 0, space, write: writing || kind === Access.Locked }
        : undefined;
    const raw = { vector, at: this.processor.instructions, frame, access };
    if (this.recent.push(raw) > RECENT_EXCEPTIONS) this.recent.shift();
    const stops = this.traps.vectors.includes(vector);
    if (!stops && !this.traces('exceptions')) return;
    const exception = describeException(raw, this.inspector.symbols.describe);
    if (this.traces('exceptions'))
      this.log('exception', [exception.name, ...exception.frame.map((fact) => fact.join(' '))].join('; '));
    if (stops) this.halt({ reason: 'exception', exception });
  }

  private halt(stop: Stop): void {
    this.stop ??= stop;
    this.processor.hold();
  }

  private traces(kind: TraceKind): boolean {
    return this.trace?.kinds.includes(kind) ?? false;
  }

  private log(kind: string, text: string): void {
    this.trace?.write(`${this.processor.instructions} ${kind} ${text}`);
  }

  /** With nothing to do, it is not there at all. */
  private install(): void {
    const { breakpoints, watchpoints, vectors, recording } = this.traps;
    const probes =
      this.trace !== undefined || this.returnTo !== undefined || breakpoints.length + watchpoints.length > 0;
    const listens = recording || vectors.length > 0 || this.traces('exceptions');
    const { memory, exceptions } = this.processor.cpu;
    memory.attach(probes ? this : undefined);
    const { timed } = this.machine;
    if (timed)
      timed.units.bus.listener = this.traces('bus')
        ? busTrace(this.machine.bus, this.machine.map, (text) => this.log('bus', text))
        : undefined;
    exceptions.listen(listens ? (vector, frame) => this.tookException(vector, frame) : undefined);
  }
}
