/** The instructions that are held against MPFR, each with a maker of cases. */
import type { Random } from '../random';
import { operation } from './batch';
import { FUNCTIONS, SQUARE_ROOT } from './functions';
import { anyPower, around, BIAS, binary, integer, type Longs, neighbour, number, packedDecimal } from './operands';

type Operands = (random: Random) => [register: Longs, memory: Longs];

export interface Subject {
  readonly name: string;
  readonly command: number;
  readonly operands: Operands;
}

const UNUSED: Longs = [0, 0, 0];

function fromMemory(make: (random: Random) => Longs): Operands {
  return (random) => [UNUSED, make(random)];
}

function fromRegister(make: (random: Random) => Longs): Operands {
  return (random) => [make(random), UNUSED];
}

/** Two numbers of which the second is seldom more than `distance` binades from the first. */
function close(distance: number): Operands {
  return (random) => {
    const power = anyPower(random);
    const first = number(random, power);
    if (random.oneIn(6)) return [first, neighbour(random, first)];
    const reach = random.oneIn(3) ? 2 : distance;
    return [first, random.oneIn(16) ? number(random) : number(random, power + random.between(-reach, reach))];
  };
}

/** Two numbers whose product (`sign` 1) or quotient (-1) has a telling size. */
function aimed(sign: number): Operands {
  return (random) => {
    const power = anyPower(random);
    const first = number(random, power);
    return [first, random.oneIn(12) ? neighbour(random, first) : number(random, sign * (anyPower(random) - power))];
  };
}

const scaling: Operands = (random) => [number(random), number(random, random.between(-2, random.oneIn(8) ? 40 : 15))];

function nearInteger(bits: number): (random: Random) => Longs {
  return (random) => (random.oneIn(8) ? number(random) : number(random, random.between(-3, bits)));
}

function mostlyPositive(random: Random, [first, high, low]: Longs): Longs {
  return [random.oneIn(16) ? first : first & 0x7fff_0000, high, low];
}

/** A half of them are exact squares, or just beside one. */
function radicand(random: Random): Longs {
  if (random.oneIn(2)) return mostlyPositive(random, number(random));
  const square = BigInt((random.long() | 0x8000_0000) >>> 0) ** 2n + BigInt(random.between(-1, 1));
  return [(2 * random.below(BIAS)) << 16, Number(square >> 32n), Number(square & 0xffff_ffffn)];
}

/** A number and a k-factor that leaves it at least one digit. */
const toPack: Operands = (random) => {
  const power = random.oneIn(8) ? anyPower(random) : random.between(-70, 70);
  const lowestPlace = Math.min(Math.floor(Math.min(power, BIAS) * Math.log10(2)), 0);
  const fixed = lowestPlace >= -64 && random.oneIn(2);
  return [around(random, power), [fixed ? Math.max(lowestPlace - random.below(20), -64) : random.between(1, 18), 0, 0]];
};

export const ARITHMETIC: readonly Subject[] = [
  { name: 'fadd', command: operation(0x22), operands: close(70) },
  { name: 'fsub', command: operation(0x28), operands: close(70) },
  { name: 'fmul', command: operation(0x23), operands: aimed(1) },
  { name: 'fdiv', command: operation(0x20), operands: aimed(-1) },
  { name: 'fsglmul', command: operation(0x27), operands: aimed(1) },
  { name: 'fsgldiv', command: operation(0x24), operands: aimed(-1) },
  { name: 'fsqrt', command: operation(SQUARE_ROOT), operands: fromMemory(radicand) },
  { name: 'fmod', command: operation(0x21), operands: close(140) },
  { name: 'frem', command: operation(0x25), operands: close(140) },
  { name: 'fscale', command: operation(0x26), operands: scaling },
  { name: 'fcmp', command: operation(0x38), operands: close(1) },
  { name: 'fint', command: operation(0x01), operands: fromMemory(nearInteger(65)) },
  { name: 'fintrz', command: operation(0x03), operands: fromMemory(nearInteger(65)) },
  { name: 'fgetexp', command: operation(0x1e), operands: fromMemory(number) },
  { name: 'fgetman', command: operation(0x1f), operands: fromMemory(number) },
  { name: 'fabs', command: operation(0x18), operands: fromMemory(number) },
  { name: 'fneg', command: operation(0x1a), operands: fromMemory(number) },
];

export const CONVERSIONS: readonly Subject[] = [
  { name: 'fmove.l in', command: 0x4000, operands: fromMemory(integer) },
  { name: 'fmove.s in', command: 0x4400, operands: fromMemory((random) => binary(random, 8)) },
  { name: 'fmove.x in', command: 0x4800, operands: fromMemory(number) },
  { name: 'fmove.p in', command: 0x4c00, operands: fromMemory(packedDecimal) },
  { name: 'fmove.w in', command: 0x5000, operands: fromMemory(integer) },
  { name: 'fmove.d in', command: 0x5400, operands: fromMemory((random) => binary(random, 11)) },
  { name: 'fmove.b in', command: 0x5800, operands: fromMemory(integer) },
  { name: 'fmove.l out', command: 0x6000, operands: fromRegister(nearInteger(32)) },
  { name: 'fmove.s out', command: 0x6400, operands: fromRegister(number) },
  { name: 'fmove.x out', command: 0x6800, operands: fromRegister(number) },
  { name: 'fmove.w out', command: 0x7000, operands: fromRegister(nearInteger(16)) },
  { name: 'fmove.d out', command: 0x7400, operands: fromRegister(number) },
  { name: 'fmove.b out', command: 0x7800, operands: fromRegister(nearInteger(8)) },
  { name: 'fmove.p out', command: 0x7c20, operands: toPack },
];

function argumentFor(name: string): (random: Random) => Longs {
  const highest = ['asin', 'acos', 'atanh'].includes(name) ? 0 : 14;
  return (random) => {
    const style = random.below(4);
    const power = style === 0 ? anyPower(random) : style === 1 ? random.between(-1, 0) : random.between(-8, highest);
    return /^log(2|10)?$/.test(name) ? mostlyPositive(random, number(random, power)) : number(random, power);
  };
}

export const TRANSCENDENTALS: readonly Subject[] = Object.entries(FUNCTIONS).map(([name, opmode]) => ({
  name,
  command: operation(opmode),
  operands: fromMemory(argumentFor(name)),
}));
