import type { FpuName } from '../cpu/chips';
import { array, flag, list, loadState, saveState, u16, u32, u8, where } from '../state/fields';
import type { Stateful, StateRecord } from '../state/stateful';
import { type Arithmetic, createArithmetic, type Operation, OPERATION_BY_OPMODE } from './arithmetic';
import { cosineRegisterOf, fpRegister } from './command';
import { type Longs, ZERO } from './extended';
import {
  FPCR,
  FPCR_BITS,
  FPIAR,
  FPSR,
  FPSR_BITS,
  HABITS,
  NEEDS_INTERPRETER,
  ROUNDING_MASK,
  SIGN_AND_EXPONENT,
} from './layout';
import { FPU_MODELS, type FpuModel } from './models';
import { isTrapVector, NO_TRAP } from './traps';

/** What a reset leaves in the data registers. */
const QUIET_NAN: Longs = [0x7fff_0000, 0xffff_ffff, 0xffff_ffff];

const longs = array(3, u32());

const FIELDS = {
  /** FP0 to FP7, as FMOVEM stores them. */
  fp: array(8, longs),
  fpcr: u16(),
  fpsr: u32(),
  fpiar: u32(),
  /** False in the null state: no instruction has run since the last reset. */
  inUse: flag(),
  pendingTrap: where(u8(), (vector) => vector === NO_TRAP || isTrapVector(vector), 'must be 0 or a vector of the FPU'),
};

const COPROCESSOR_FIELDS = { ...FIELDS, commandRegister: u32(), exceptionalOperand: longs };
const LONGEST_FRAME = 25;
const ON_CHIP_FIELDS = { ...FIELDS, exceptionFrame: list(LONGEST_FRAME, u32()) };

/** The floating-point unit's state. Its registers lie in the machine's memory, where its Wasm module works on them. */
export class Fpu implements Stateful {
  readonly model: FpuModel;
  readonly arithmetic: Arithmetic;
  /** By opmode. */
  readonly operations: Operation[] = [];
  /** The machine's memory, as longs. */
  readonly words: Int32Array;

  /** What FSAVE tells the handler of the last trap. */
  commandRegister = 0;
  exceptionalOperand = ZERO;
  /** In their place, an on-chip unit keeps FSAVE's whole frame. It is empty if there is nothing to tell. */
  exceptionFrame: Longs = [];

  private used = false;
  private trap = NO_TRAP;

  constructor(memory: WebAssembly.Memory, name: FpuName) {
    this.model = FPU_MODELS[name];
    this.words = new Int32Array(memory.buffer);
    this.words[HABITS >> 2] = this.model.onChip?.habits ?? 0;
    const arithmetic = (this.arithmetic = createArithmetic(memory));
    for (const [opmode, { name: operation }] of OPERATION_BY_OPMODE) {
      this.operations[opmode] =
        operation === 'sineAndCosine'
          ? (target, source) => arithmetic.sineAndCosine(target, source, fpRegister(cosineRegisterOf(opmode)))
          : arithmetic[operation];
    }
    this.reset();
  }

  /** The chip is in use, and no trap is enabled or pending: an instruction need do nothing but its arithmetic. */
  get untroubled(): boolean {
    return this.words[NEEDS_INTERPRETER >> 2] === 0;
  }

  get fpcr(): number {
    return this.words[FPCR >> 2];
  }

  set fpcr(value: number) {
    this.words[FPCR >> 2] = value & FPCR_BITS;
    this.summarise();
  }

  get fpsr(): number {
    return this.words[FPSR >> 2];
  }

  set fpsr(value: number) {
    this.words[FPSR >> 2] = value & FPSR_BITS;
  }

  get fpiar(): number {
    return this.words[FPIAR >> 2];
  }

  set fpiar(value: number) {
    this.words[FPIAR >> 2] = value;
  }

  get rounding(): number {
    return this.fpcr & ROUNDING_MASK;
  }

  /** The enable byte. */
  get enabled(): number {
    return this.fpcr >> 8;
  }

  /** The exception byte. */
  get exceptions(): number {
    return (this.fpsr >> 8) & 0xff;
  }

  get inUse(): boolean {
    return this.used;
  }

  set inUse(used: boolean) {
    this.used = used;
    this.summarise();
  }

  /** The vector that the next instruction will trap to, or `NO_TRAP`. */
  get pendingTrap(): number {
    return this.trap;
  }

  set pendingTrap(vector: number) {
    this.trap = vector;
    this.summarise();
  }

  /** One of the three longs that the guest would see of the number at `place`. */
  longOf(place: number, index: number): number {
    return index === 0 ? this.words[(place + SIGN_AND_EXPONENT) >> 2] << 16 : this.words[(place >> 2) + 2 - index];
  }

  read(place: number): number[] {
    return [this.longOf(place, 0) >>> 0, this.longOf(place, 1) >>> 0, this.longOf(place, 2) >>> 0];
  }

  write(place: number, first: number, high: number, low: number): void {
    const { words } = this;
    words[(place + SIGN_AND_EXPONENT) >> 2] = first >>> 16;
    words[(place >> 2) + 1] = high;
    words[place >> 2] = low;
  }

  writeLongs(place: number, [first, high, low]: Longs): void {
    this.write(place, first, high, low);
  }

  reset(): void {
    for (let register = 0; register < 8; register++) this.writeLongs(fpRegister(register), QUIET_NAN);
    this.fpcr = this.fpsr = this.fpiar = this.commandRegister = 0;
    this.exceptionalOperand = ZERO;
    this.exceptionFrame = [];
    this.pendingTrap = NO_TRAP;
    this.inUse = false;
  }

  save(): StateRecord {
    const { fpcr, fpsr, fpiar, inUse, pendingTrap, commandRegister } = this;
    const fp = Array.from({ length: 8 }, (_, register) => this.read(fpRegister(register)));
    const common = { fp, fpcr, fpsr, fpiar, inUse, pendingTrap };
    if (this.model.onChip) return saveState(ON_CHIP_FIELDS, { ...common, exceptionFrame: [...this.exceptionFrame] });
    return saveState(COPROCESSOR_FIELDS, {
      ...common,
      commandRegister,
      exceptionalOperand: [...this.exceptionalOperand],
    });
  }

  load(saved: StateRecord): void {
    const { fp, ...rest } = loadState(this.model.onChip ? ON_CHIP_FIELDS : COPROCESSOR_FIELDS, saved, 'fpu');
    fp.forEach((number, register) => this.writeLongs(fpRegister(register), number));
    Object.assign(this, rest);
  }

  private summarise(): void {
    this.words[NEEDS_INTERPRETER >> 2] = this.enabled | this.trap | (this.used ? 0 : 1);
  }
}
