import { Flow, type Instruction } from '../../cpu/instruction';
import { isStepped, Mode, type Operand, PC_REGISTER } from '../../cpu/operand';
import { Slot, Space, SUPERVISOR_SPACE } from '../../cpu/registers';
import { tableFor } from '../../cpu/translation-cache';
import { TRANSLATION_TABLE_BYTES } from '../../memory/layout';
import type { Size } from '../../memory/ram';
import type { FunctionBody } from '../../wasm/function-body';
import { constant, i32, isConstant, select, type Term, type Value } from '../../wasm/values';
import { bitOf, signExtend } from '../bits';
import {
  BUDGET,
  DEPTH,
  entryOffset,
  padded,
  REQUEST_BYTES_SHIFT,
  REQUEST_SPACE_SHIFT,
  REQUEST_USE_SHIFT,
  SUPERVISOR_LOCATION,
  Use,
  WHERE,
} from '../convention';
import { Region, type Workshop } from '../region';
import { Routine } from '../routines';
import { slotOffset } from '../slots';
import {
  CODE,
  FIRST_NAMED_REGISTER,
  longAt,
  SHORT_BRANCH_ORIGIN,
  SOURCE_DATA,
  SOURCE_PLACE,
  SOURCE_REGISTER,
  TARGET_DATA,
  TARGET_PLACE,
  TARGET_REGISTER,
  wordAt,
} from './descriptor';
import { ALL_MODELS, NAMED_REGISTER_SHIFT, type Variable, type Variant } from './shapes';

const FULL_FORMAT = 0x0100;
const INDEX_IS_LONG = 0x0800;
const BASE_SUPPRESSED_BIT = 7;
const INDEX_SUPPRESSED = 0x0040;
const HAS_DISPLACEMENT = 0x0020;
const DISPLACEMENT_IS_LONG = 0x0010;
const INDIRECTION = 0x0003;

/** One stepper serves every machine, so an emitter that asks after the machine cannot be a part of it. */
const NO_WORKSHOP = new Proxy({} as Workshop, {
  get(): never {
    throw new Error('An emitter that the stepper uses must not depend on the machine');
  },
});

/**
 * A region of one instruction, of which only the shape is known. Registers and data are found as it runs, so the
 * compiler's emitters write the stepper too.
 */
export class Template extends Region {
  /** `SUPERVISOR_LOCATION` or 0. */
  readonly mode: Value;
  /** In bytes. */
  length: Value = constant(2);

  private extensionWord = constant(0);
  /** Each variable operand's data, displacement or address. That of an indexed one includes the index. */
  private readonly values = new Map<Operand, Value>();
  private readonly namedPlaces: Value[] = [];
  private readonly baseMasks = new Map<Operand, Value>();

  /** `supervisor` is absent for code that serves either level. */
  constructor(body: FunctionBody, supervisor: boolean | undefined) {
    super(NO_WORKSHOP, supervisor ?? false, body);
    const actual = i32.and(WHERE, SUPERVISOR_LOCATION);
    this.mode = supervisor === undefined ? actual : constant(+supervisor);
    if (supervisor !== undefined) this.bailIf(i32.unequal(actual, this.mode));
  }

  override get systemBits(): Term {
    return this.slot(Slot.SystemBits);
  }

  /** Reads all of the instruction's words, before it can have changed them. */
  decode({ instruction, source, target, models, namedMask }: Variant): void {
    if (models !== ALL_MODELS) this.bailIf(i32.isZero(i32.and(this.slot(Slot.Model), models)));
    if (instruction.row.extension !== undefined) this.extensionWord = this.takeWords(2);
    if (namedMask !== 0) this.nameOperand(instruction, namedMask);
    if (source) this.values.set(source.operand, this.decodeOperand(source, SOURCE_DATA));
    if (target === undefined) return;
    if (target.operand.mode === Mode.Indexed && isStepped(instruction.source))
      this.bailIf(i32.equal(indexPlaceIn(wordAt(CODE, this.length)), SOURCE_PLACE));
    const value = this.decodeOperand(target, TARGET_DATA);
    this.values.set(target.operand, value);
    if (instruction.flow !== Flow.Next && target.operand.mode === Mode.Relative && target.bytes > 0)
      this.bailIf(i32.and(value, 1));
  }

  override extension(): Value {
    return this.extensionWord;
  }

  override registerIn(_instruction: Instruction, shift: number, mask: number = 7): number {
    return FIRST_NAMED_REGISTER + this.namedPlaces.push(placeIn(this.extensionWord, shift, mask)) - 1;
  }

  override relative(distance: Term): Value {
    return i32.add(i32.and(WHERE, ~SUPERVISOR_LOCATION), distance);
  }

  override nextAddress(_instruction: Instruction): Value {
    return this.relative(this.length);
  }

  override bailIf(condition: Value): void {
    if (isConstant(condition, 0)) return;
    this.checkUnchanged();
    this.body.ifRarely(condition);
    this.body.tailCall(Routine.Interpret, padded(WHERE, BUDGET, DEPTH));
    this.body.end();
  }

  override read(operand: Operand, size: Size): Value {
    const value = operand.mode === Mode.Immediate ? this.values.get(operand) : undefined;
    return value ? signExtend(value, size) : super.read(operand, size);
  }

  override spaceOf(operand: Operand): Space {
    return operand.inProgram ? this.programSpace : this.dataSpace;
  }

  override locate(operand: Operand, bytes: number): Value {
    const { mode, register } = operand;
    if (isStepped(operand)) return this.step(register, mode === Mode.PreDecrement, bytes);
    const value = this.values.get(operand) as Value;
    if (mode === Mode.Absolute) return value;
    if (mode === Mode.Relative) return this.pin(this.relative(value));
    const base = register === PC_REGISTER ? this.relative(0) : this.register(register);
    return this.pin(i32.add(i32.and(base, this.baseMasks.get(operand) ?? -1), value));
  }

  /** After a miss the instruction begins again, so a handler makes no call and needs no frame. */
  override reach(address: Value, bytes: Term, use: Use, space: Space = this.dataSpace): Value {
    const { body } = this;
    this.checkUnchanged();
    const level = space & SUPERVISOR_SPACE ? constant(SUPERVISOR_SPACE) : this.levelOfUserSpace();
    const kind = space === this.programSpace ? this.slot(Slot.PcRelativeSpace) : constant(Space.UserData);
    const tables = i32.multiply(i32.or(i32.and(kind, Space.UserProgram), level), TRANSLATION_TABLE_BYTES);
    const entry = this.pin(i32.add(entryOffset(address), tables));
    const table = tableFor(Space.UserData, use !== Use.Read) * 4;
    const limit = i32.load(entry, table + 4);
    body.ifRarely(bytes === 1 ? i32.isZero(limit) : i32.aboveOrEqual(i32.add(address, i32.subtract(bytes, 4)), limit));
    const access = i32.or(i32.shiftLeft(i32.or(kind, level), REQUEST_SPACE_SHIFT), use << REQUEST_USE_SHIFT);
    const request = i32.or(i32.shiftLeft(bytes, REQUEST_BYTES_SHIFT), access);
    body.tailCall(Routine.Refill, [WHERE, BUDGET, DEPTH, address, request]);
    body.end();
    return this.pin(i32.subtract(i32.load(entry, table), address));
  }

  /** Where a register lies in the Wasm memory. */
  placeOf(register: number): Value {
    if (register >= FIRST_NAMED_REGISTER) return this.namedPlaces[register - FIRST_NAMED_REGISTER];
    if (register === SOURCE_REGISTER) return SOURCE_PLACE;
    return register === TARGET_REGISTER ? TARGET_PLACE : constant(slotOffset(register));
  }

  protected override fetch(register: number): Value {
    return this.pin(i32.load(this.placeOf(register)));
  }

  protected override assign(register: number, value: Value): void {
    this.body.store(4, this.placeOf(register), 0, value);
  }

  /** It must not be the register that the other operand steps. */
  private nameOperand(instruction: Instruction, mask: number): void {
    const place = this.placeOf(this.registerIn(instruction, NAMED_REGISTER_SHIFT, mask));
    for (const operand of [instruction.source, instruction.target])
      if (mask >= Slot.A0 && isStepped(operand)) this.bailIf(i32.equal(place, this.placeOf(operand.register)));
  }

  /** Code that serves either level is written as if for the user's. */
  private levelOfUserSpace(): Value {
    return isConstant(this.mode) ? constant(0) : i32.multiply(this.mode, SUPERVISOR_SPACE);
  }

  private takeWords(bytes: number): Value {
    const value = this.pin((bytes === 2 ? wordAt : longAt)(CODE, this.length));
    this.length = i32.add(this.length, bytes);
    return value;
  }

  private decodeOperand({ operand, bytes }: Variable, described: Value): Value {
    const origin = this.length;
    if (operand.mode === Mode.Indexed) return this.decodeIndexed(operand);
    if (operand.mode === Mode.Relative)
      return bytes === 0 ? i32.add(described, SHORT_BRANCH_ORIGIN) : i32.add(this.takeWords(bytes), origin);
    if (bytes > 0) return this.takeWords(bytes);
    return operand.mode === Mode.Immediate ? described : constant(0);
  }

  private decodeIndexed(operand: Operand): Value {
    const { body } = this;
    const origin = this.length;
    const word = this.takeWords(2);
    const register = this.pin(i32.load(indexPlaceIn(word)));
    const scale = i32.and(i32.shiftRight(word, 9), 3);
    const index = this.pin(
      i32.shiftLeft(select(i32.and(word, INDEX_IS_LONG), register, i32.extendWord(register)), scale),
    );
    const offset = this.variable(i32.add(index, i32.extendByte(word)));
    const baseMask = this.variable(constant(-1));
    const length = this.variable(this.length);

    body.if(i32.and(word, FULL_FORMAT));
    this.bailIf(i32.and(word, INDIRECTION));
    body.set(baseMask, i32.subtract(bitOf(word, BASE_SUPPRESSED_BIT), 1));
    body.set(offset, select(i32.and(word, INDEX_SUPPRESSED), 0, index));
    body.if(i32.and(word, HAS_DISPLACEMENT));
    const isLong = i32.and(word, DISPLACEMENT_IS_LONG);
    body.set(offset, i32.add(offset, select(isLong, longAt(CODE, length), wordAt(CODE, length))));
    body.set(length, i32.add(length, select(isLong, 4, 2)));
    body.end();
    body.end();

    this.length = length;
    this.baseMasks.set(operand, baseMask);
    return operand.register === PC_REGISTER ? i32.add(offset, i32.and(baseMask, origin)) : offset;
  }
}

function placeIn(word: Value, shift: number, mask: number): Value {
  return i32.add(i32.shiftLeft(i32.and(i32.shiftRight(word, shift), mask), 2), slotOffset(Slot.D0));
}

function indexPlaceIn(word: Value): Value {
  return placeIn(word, 12, 15);
}
