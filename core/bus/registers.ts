import { swapBytes } from '../devices/bits';
import type { Behaviour, Register, Window } from '../devices/chip';
import type { Size } from '../memory/ram';
import { lowBytes } from '../memory/sizes';

/** Finds the registers that an access touches. One that is wider than a register is cut up, as the 68030 does it. */
export class RegisterMap<Self> {
  /** By each byte that they cover. */
  private readonly registers: (Required<Register<Self>> | undefined)[] = [];
  private readonly window: Window<Self> | undefined;
  private readonly littleEndian: boolean;

  constructor({ registers = {}, width = 4, window, littleEndian = false }: Behaviour<Self>) {
    this.window = window;
    this.littleEndian = littleEndian;
    for (const [name, { offset, size = width, read = () => 0, write = () => {} }] of Object.entries(registers)) {
      const register = { offset, size, read, write };
      for (let at = offset; at < offset + size; at++) {
        if (this.registers[at]) throw new Error(`The register ${name} overlaps another`);
        this.registers[at] = register;
      }
    }
  }

  read(chip: Self, offset: number, size: Size): number {
    const window = this.windowAt(offset, size);
    if (window) return window.read(chip, offset - window.offset, size);
    const register = this.registers[offset];
    const spare = register ? register.offset + register.size - offset - size : -1;
    if (register && spare >= 0) return lowBytes(this.toBus(register.read(chip), register.size) >>> (8 * spare), size);
    if (size === 1) return 0;
    const half = size === 4 ? 2 : 1;
    return ((this.read(chip, offset, half) << (8 * half)) | this.read(chip, offset + half, half)) >>> 0;
  }

  /** A write to part of a register gives it the value as it is. */
  write(chip: Self, offset: number, size: Size, value: number): void {
    const window = this.windowAt(offset, size);
    const register = this.registers[offset];
    if (window) {
      window.write?.(chip, offset - window.offset, size, value);
    } else if (register && offset + size <= register.offset + register.size) {
      register.write(chip, this.toBus(value, size));
    } else if (size !== 1) {
      const half = size === 4 ? 2 : 1;
      this.write(chip, offset, half, value >>> (8 * half));
      this.write(chip, offset + half, half, lowBytes(value, half));
    }
  }

  private windowAt(offset: number, size: Size): Window<Self> | undefined {
    const window = this.window;
    return window && offset >= window.offset && offset + size <= window.offset + window.length ? window : undefined;
  }

  private toBus(value: number, size: Size): number {
    return this.littleEndian ? swapBytes(value, size) : value;
  }
}
