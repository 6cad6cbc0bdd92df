/** The manual leaves N and Z undefined after an overflow or a division by zero. They are set here as the 68030 sets them. */
import { TWO_TO_32 } from '../../memory/sizes';
import { signExtend } from '../bits';
import type { Cpu } from '../cpu';
import type { Flags } from '../flags';
import type { Instruction } from '../instruction';
import { Vector } from '../registers';
import { highRegisterOf, QUAD, SIGNED } from './multiply';

export function divideUnsignedWord(cpu: Cpu, { source, target }: Instruction): void {
  const { slots, flags } = cpu;
  const divisor = cpu.read(source, 2) & 0xffff;
  const dividend = slots[target.register] >>> 0;
  const negative = slots[target.register] < 0;
  if (divisor === 0) {
    flags.set(negative, dividend <= 0xffff, true, false);
    return cpu.exceptions.trap(Vector.ZeroDivide);
  }
  const quotient = Math.floor(dividend / divisor);
  if (quotient > 0xffff) return flags.set(flags.negative || negative, flags.zero, true, false);
  slots[target.register] = ((dividend - quotient * divisor) << 16) | quotient;
  flags.setLogic(signExtend(quotient, 2));
}

export function divideSignedWord(cpu: Cpu, { source, target }: Instruction): void {
  const { slots, flags } = cpu;
  const divisor = cpu.read(source, 2);
  const dividend = slots[target.register];
  if (divisor === 0) {
    flags.setLogic(0);
    return cpu.exceptions.trap(Vector.ZeroDivide);
  }
  const quotient = Math.trunc(dividend / divisor);
  if (quotient < -0x8000 || quotient > 0x7fff) {
    const ranToTheEnd = Math.abs(quotient) <= 0xffff;
    const lowByte = signExtend(Math.abs(quotient), 1);
    return flags.set(ranToTheEnd && lowByte < 0, ranToTheEnd && lowByte === 0, true, false);
  }
  slots[target.register] = ((dividend - quotient * divisor) << 16) | (quotient & 0xffff);
  flags.setLogic(quotient | 0);
}

export function divideLong(cpu: Cpu, { source, target, extension }: Instruction): void {
  const { slots, flags } = cpu;
  const divisor = cpu.read(source, 4);
  const signed = (extension & SIGNED) !== 0;
  const quad = (extension & QUAD) !== 0;
  const low = slots[target.register];
  const extended = signed ? low >> 31 : 0;
  const high = quad ? slots[highRegisterOf(extension)] : extended;
  if (divisor === 0) {
    if (signed) flags.set(false, true, flags.overflow, false);
    else flags.set(low < 0, low === 0, true, false);
    return cpu.exceptions.trap(Vector.ZeroDivide);
  }

  const negativeDividend = signed && high < 0;
  const negativeQuotient = signed && (high ^ divisor) < 0;
  const magnitude = signed ? Math.abs(divisor) : divisor >>> 0;
  const upper = (negativeDividend ? ~high + +(low === 0) : high) >>> 0;
  const lower = (negativeDividend ? -low : low) >>> 0;
  // Long division in two steps of sixteen bits, which doubles hold exactly while the quotient fits.
  const first = upper * 0x1_0000 + (lower >>> 16);
  const second = (first % magnitude) * 0x1_0000 + (lower & 0xffff);
  const quotient = Math.floor(first / magnitude) * 0x1_0000 + Math.floor(second / magnitude);
  if (quotient >= (signed ? TWO_TO_32 / 2 + +negativeQuotient : TWO_TO_32)) {
    if (signed && quad) setSignedQuadOverflow(flags, high, low, divisor);
    else flags.set(low < 0, low === 0, true, false);
    return;
  }
  const remainder = second % magnitude;
  slots[highRegisterOf(extension)] = negativeDividend ? -remainder : remainder;
  slots[target.register] = negativeQuotient ? -quotient : quotient;
  flags.setLogic(slots[target.register]);
}

function setSignedQuadOverflow(flags: Flags, high: number, low: number, divisor: number): void {
  if (high < 0 && divisor < high) flags.set(false, false, true, false);
  else if (high === 0 || low === 0) flags.set(false, true, true, false);
  else flags.set((high ^ low) < 0, false, true, false);
}
