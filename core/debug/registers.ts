import type { Cpu } from '../cpu/cpu';
import { Slot } from '../cpu/registers';
import { fpRegister } from '../fpu/command';
import { BIAS, SIGN, SPECIAL_EXPONENT } from '../fpu/layout';
import { PagedMmu } from '../mmu/paged-mmu';
import { hex } from '../notation';
import type { RegisterValue } from './types';

export interface Register {
  readonly name: string;
  readonly group: RegisterValue['group'];
  /** One long, or more. */
  read(): number[];
  write(longs: readonly number[]): void;
}

function long(name: string, group: Register['group'], read: () => number, write: (value: number) => void): Register {
  return { name, group, read: () => [read() >>> 0], write: ([value]) => write(value | 0) };
}

function integerRegisters(cpu: Cpu): Register[] {
  const { slots } = cpu;
  const general = Array.from({ length: Slot.Sp + 1 }, (_, slot) =>
    long(
      `${slot < Slot.A0 ? 'd' : 'a'}${slot % 8}`,
      'integer',
      () => slots[slot],
      (value) => (slots[slot] = value),
    ),
  );
  return [
    ...general,
    long(
      'sr',
      'integer',
      () => cpu.sr,
      (value) => (cpu.sr = value),
    ),
    long(
      'pc',
      'integer',
      () => cpu.pc,
      (value) => (cpu.pc = value),
    ),
  ];
}

function floatRegisters({ fpu }: Cpu): Register[] {
  const data = Array.from({ length: 8 }, (_, number): Register => ({
    name: `fp${number}`,
    group: 'float',
    read: () => fpu.read(fpRegister(number)),
    write: ([first, high, low]) => fpu.write(fpRegister(number), first, high, low),
  }));
  const controls = (['fpcr', 'fpsr', 'fpiar'] as const).map((name) =>
    long(
      name,
      'float',
      () => fpu[name],
      (value) => (fpu[name] = value),
    ),
  );
  return fpu.model.rows.length === 0 ? [] : [...data, ...controls];
}

function controlRegisters(cpu: Cpu): Register[] {
  return [...cpu.model.controlRegisters.values()].map(({ name, slot, mask, ones = 0, translates }) =>
    long(
      name,
      'control',
      () => cpu.slots[cpu.stackPointerSlot(slot)] | ones,
      (value) => {
        cpu.slots[cpu.stackPointerSlot(slot)] = value & mask;
        if (translates) cpu.memory.translations.flush();
      },
    ),
  );
}

function pagedMmuRegisters(mmu: PagedMmu): Register[] {
  const registers: Register[] = [
    long(
      'tc',
      'control',
      () => mmu.tc,
      (value) => mmu.setTranslationControl(value),
    ),
    ...(['crp', 'srp'] as const).map((name): Register => ({
      name,
      group: 'control',
      read: () => [mmu[name].upper >>> 0, mmu[name].lower >>> 0],
      write: ([upper, lower]) => mmu.setRoot(mmu[name], upper, lower),
    })),
    ...[0, 1].map((index) =>
      long(
        `tt${index}`,
        'control',
        () => mmu.tt[index],
        (value) => mmu.setTransparent(index, value),
      ),
    ),
    long(
      'mmusr',
      'control',
      () => mmu.mmusr,
      (value) => mmu.setStatus(value),
    ),
  ];
  return registers.map((register) => ({
    ...register,
    write(longs) {
      register.write(longs);
      mmu.reconfigure(true);
    },
  }));
}

/** The integer registers come in GDB's order. */
export function registersOf(cpu: Cpu): Register[] {
  return [
    ...integerRegisters(cpu),
    ...floatRegisters(cpu),
    ...controlRegisters(cpu),
    ...(cpu.mmu instanceof PagedMmu ? pagedMmuRegisters(cpu.mmu) : []),
  ];
}

export function valueOf(register: Register): RegisterValue {
  const { name, group } = register;
  const longs = register.read();
  return { name, group, text: longs.length === 3 ? extendedText(longs) : longs.map((value) => hex(value)).join(' ') };
}

/** To a double's precision. What lies outside its range is shown as a power of two. */
function extendedText([first, high, low]: readonly number[]): string {
  const sign = ((first >>> 16) & SIGN) !== 0 ? '-' : '';
  const exponent = (first >>> 16) & SPECIAL_EXPONENT;
  if (exponent === SPECIAL_EXPONENT) return ((high << 1) | low) === 0 ? `${sign}Infinity` : 'NaN';
  const mantissa = high / 2 ** 31 + low / 2 ** 63;
  const power = exponent - BIAS;
  return mantissa === 0 || Math.abs(power) < 1000
    ? `${sign}${mantissa && mantissa * 2 ** power}`
    : `${sign}${mantissa} × 2^${power}`;
}
