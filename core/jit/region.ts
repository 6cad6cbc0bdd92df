import type { Instruction } from '../cpu/instruction';
import type { CpuModel } from '../cpu/models';
import { Indirection, Mode, NO_REGISTER, type Operand, PC_REGISTER } from '../cpu/operand';
import { Slot, Space, SUPERVISOR_SPACE } from '../cpu/registers';
import { tableFor } from '../cpu/translation-cache';
import type { Arithmetic } from '../fpu/arithmetic';
import type { FpuModel } from '../fpu/models';
import type { Size } from '../memory/ram';
import { FunctionBody } from '../wasm/function-body';
import type { ModuleBuilder, Signature } from '../wasm/module-builder';
import { constant, i32, isConstant, type Term, type Value } from '../wasm/values';
import { maskOf, signExtend, zeroExtend } from './bits';
import {
  BUDGET,
  entryOffset,
  REGION,
  REQUEST_BYTES_SHIFT,
  REQUEST_RECIPE_SHIFT,
  REQUEST_SPACE_SHIFT,
  REQUEST_USE_SHIFT,
  SERVICE,
  type Services,
  SUPERVISOR_LOCATION,
  UNCOUNTED_SHIFT,
  Use,
  WHERE,
} from './convention';
import { ALL_PARTS } from './deferred-flags';
import { Exit, Exits } from './exits';
import { Path } from './path';

/** What the regions of one module share. */
export interface Workshop {
  readonly model: CpuModel;
  readonly fpu: FpuModel;
  readonly module: ModuleBuilder;
}

/** An operand that has been found: a register, or a place in the Wasm memory as `reach` gives it. */
export type Place = Operand | Value;

export const LOADS = { 1: i32.loadSignedByte, 2: i32.loadSignedWord, 4: i32.load };

/**
 * The verbs that emitters are written in: those of `Cpu`, but they write code. Values are sign-extended.
 * Until an instruction has changed something, it can bail: leave, and have the interpreter run it from its start.
 */
export class Region extends Path {
  readonly dataSpace: Space;
  readonly programSpace: Space;

  private opened: Exits | undefined = undefined;
  /** Of the instruction in hand, in its page. */
  private offset = 0;
  /** The steps of (An)+ and -(An), held back while it may still bail. */
  private readonly steps: { register: number; value: Value }[] = [];
  private changed = false;

  constructor(
    readonly workshop: Workshop,
    readonly supervisor: boolean,
    body: FunctionBody = new FunctionBody(REGION.parameters.length),
  ) {
    super(body);
    this.dataSpace = Space.UserData | (supervisor ? SUPERVISOR_SPACE : 0);
    this.programSpace = Space.UserProgram | (supervisor ? SUPERVISOR_SPACE : 0);
  }

  /** Their blocks surround all that is written after the first look at this. */
  get exits(): Exits {
    return (this.opened ??= new Exits(this.body));
  }

  /** The bits of the status register's upper byte that exist. */
  get systemBits(): Term {
    return this.workshop.model.systemBits;
  }

  extension({ extension }: Instruction): Value {
    return constant(extension);
  }

  /** The register that a field of the extension word names. */
  registerIn(instruction: Instruction, shift: number, mask: number = 7): number {
    return (instruction.extension >> shift) & mask;
  }

  begin(offset: number): void {
    this.offset = offset;
    this.changed = false;
    this.releaseTemporaries();
  }

  finish(instructions: number = 1): void {
    this.commit();
    this.known.uncounted += instructions;
  }

  import(name: keyof Services | keyof Arithmetic, signature: Signature = SERVICE): number {
    return this.workshop.module.import(name, signature);
  }

  /** The address so many bytes from the instruction's first word. */
  relative(distance: number): Value {
    return i32.add(WHERE, this.offset + distance);
  }

  nextAddress({ length }: Instruction): Value {
    return this.relative(length);
  }

  exit(exit: Exit, value: Term): void {
    this.body.set(this.scratch, value);
    this.body.branch(this.exits.label(exit));
  }

  bailIf(condition: Value): void {
    if (isConstant(condition, 0)) return;
    const { body, known } = this;
    this.saveRegisters();
    body.ifRarely(condition);
    known.flags.write(body, ALL_PARTS);

    this.exit(Exit.Bail, this.site());
    body.end();
  }

  register(register: number): Value {
    for (let index = this.steps.length - 1; index >= 0; index--) {
      if (this.steps[index].register === register) return this.steps[index].value;
    }
    return this.fetch(register);
  }

  setRegister(register: number, size: Size, value: Value): void {
    this.commit();
    const whole = size === 4 ? value : i32.or(i32.and(this.register(register), ~maskOf(size)), zeroExtend(value, size));
    this.assign(register, this.pin(whole));
  }

  /** Without keeping the value at hand: for registers that are seldom used at once. */
  replaceRegister(register: number, value: Value): void {
    this.commit();
    this.setSlot(register, value);
    this.unsaved &= ~(1 << register);
    this.known.registers[register] = undefined;
  }

  read(operand: Operand, size: Size): Value {
    if (operand.mode === Mode.Immediate) return constant(operand.value);
    return this.load(this.find(operand, size, Use.Read), size);
  }

  write(operand: Operand, size: Size, value: Value): void {
    this.store(this.find(operand, size, Use.Write), size, value);
  }

  find(operand: Operand, bytes: number, use: Use): Place {
    if (operand.mode === Mode.Register) return operand;
    return this.reach(this.locate(operand, bytes), bytes, use, this.spaceOf(operand));
  }

  load(place: Place, size: Size): Value {
    if ('mode' in place) return signExtend(this.register(place.register), size);
    return this.pin(LOADS[size](place, 4 - size));
  }

  store(place: Place, size: Size, value: Value): void {
    if ('mode' in place) return this.setRegister(place.register, size, value);
    this.commit();
    this.body.store(size, place, 4 - size, value);
  }

  push(value: Value): void {
    const address = this.pin(i32.subtract(this.register(Slot.Sp), 4));
    this.store(this.reach(address, 4, Use.Write), 4, value);
    this.setRegister(Slot.Sp, 4, address);
  }

  spaceOf(operand: Operand): Space {
    return operand.inProgram && this.workshop.model.readsProgramSpace ? this.programSpace : this.dataSpace;
  }

  locate(operand: Operand, bytes: number): Value {
    const { mode, register, value } = operand;
    switch (mode) {
      case Mode.PostIncrement:
      case Mode.PreDecrement:
        return this.step(register, mode === Mode.PreDecrement, bytes);
      case Mode.Absolute:
        return constant(value);
      case Mode.Relative:
        return this.relative(value);
      case Mode.Indexed:
        return this.pin(this.locateIndexed(operand));
      default:
        return this.pin(i32.add(this.register(register), value));
    }
  }

  /**
   * Gives where the long at `address` lies in the Wasm memory; later bytes lie below it. Bails unless all `bytes` are in
   * one page of RAM that allows the use.
   */
  reach(address: Value, bytes: number, use: Use, space: Space = this.dataSpace): Value {
    const { body } = this;
    this.saveRegisters();
    const [recipe, first, second] = this.flags.condense(body);
    let table = tableFor(space, use !== Use.Read) * 4;
    let entry: Term = entryOffset(address);
    if (isConstant(entry)) [table, entry] = [table + entry.number, 0];
    else {
      body.set(this.scratch, entry);
      entry = this.scratch;
    }
    const place = this.variable(i32.subtract(i32.load(entry, table), address));
    const limit = i32.load(entry, table + 4);
    body.ifRarely(bytes === 1 ? i32.isZero(limit) : i32.aboveOrEqual(i32.add(address, bytes - 4), limit));
    const access = (bytes << REQUEST_BYTES_SHIFT) | (space << REQUEST_SPACE_SHIFT) | (use << REQUEST_USE_SHIFT);
    const request = access | (recipe << REQUEST_RECIPE_SHIFT) | this.site();
    body.call(this.import('reach'), [address, BUDGET, request, first, second]);
    body.pop(place);
    body.branchRarely(i32.isZero(place), this.exits.label(Exit.Resume));
    body.end();
    return place;
  }

  /** For an operand of several longs: gives the lowest offset that it takes up, where its last long lies. */
  reachAll(address: Value, bytes: number, use: Use, space: Space = this.dataSpace): Value {
    return this.pin(i32.subtract(this.reach(address, bytes, use, space), bytes - 4));
  }

  /** From here on the instruction must complete. */
  commit(): void {
    this.changed = true;
    for (const { register, value } of this.steps) this.assign(register, value);
    this.steps.length = 0;
  }

  protected checkUnchanged(): void {
    if (this.changed) throw new Error('An instruction cannot bail once it has changed something');
  }

  protected fetch(register: number): Value {
    return (this.known.registers[register] ??= this.pin(this.slot(register)));
  }

  protected assign(register: number, value: Value): void {
    this.unsaved |= 1 << register;
    this.known.registers[register] = value;
  }

  private site(): number {
    this.checkUnchanged();
    return (this.known.uncounted << UNCOUNTED_SHIFT) | this.offset | (this.supervisor ? SUPERVISOR_LOCATION : 0);
  }

  protected step(register: number, downwards: boolean, bytes: number): Value {
    const before = this.register(register);
    const step = bytes === 1 && register === Slot.Sp ? 2 : bytes;
    const value = this.pin(i32.add(before, downwards ? -step : step));
    this.steps.push({ register, value });
    return downwards ? value : before;
  }

  private locateIndexed(operand: Operand): Value {
    const { register, value, indexing } = operand;
    let base = constant(value);
    if (register !== NO_REGISTER)
      base = register === PC_REGISTER ? this.relative(value) : i32.add(this.register(register), value);
    let index = constant(0);
    if (indexing.register !== NO_REGISTER) {
      index = i32.shiftLeft(signExtend(this.register(indexing.register), indexing.long ? 4 : 2), indexing.scale);
    }
    if (indexing.indirection === Indirection.None) return i32.add(base, index);
    const preIndexed = indexing.indirection === Indirection.PreIndexed;
    const place = this.reach(this.pin(preIndexed ? i32.add(base, index) : base), 4, Use.Read, this.spaceOf(operand));
    return i32.add(i32.add(i32.load(place), preIndexed ? 0 : index), indexing.outerDisplacement);
  }
}
