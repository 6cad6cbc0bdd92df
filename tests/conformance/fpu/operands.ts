/** Random operands that crowd round the places where arithmetic goes wrong. None is a NaN. */
import type { Random } from '../random';

export const BIAS = 0x3fff;
const SPECIAL = 0x7fff;
const TOP_BIT = 0x8000_0000;

/** The three longs of an operand in memory. */
export type Longs = [number, number, number];

/** Powers of two at which some format overflows, turns denormal or runs out. */
const EDGES = [127, -126, -149, 1023, -1022, -1074, 16_383, -16_383];

function onesBelow(bit: number): number {
  return bit <= 0 ? 0 : bit >= 32 ? -1 : (1 << bit) - 1;
}

/** Long runs of ones and zeros make carries, ties and exact results, which even bits almost never do. */
function mantissa(random: Random): [high: number, low: number] {
  const style = random.below(4);
  let high = style < 2 ? random.long() : 0;
  let low = style < 2 ? random.long() : 0;
  if (style === 1) {
    const cut = random.oneIn(2) ? random.pick([10, 11, 39, 40]) : random.below(64);
    high &= ~onesBelow(cut - 32);
    low &= ~onesBelow(cut);
  }
  for (let flips = style < 2 ? 0 : random.below(4); flips > 0; flips--) {
    const bit = random.below(65);
    high ^= onesBelow(bit - 32);
    low ^= onesBelow(bit);
  }
  return [high, low];
}

/** A number of about `2^power`, or the nearest that there is. Now and then it is unnormal. */
export function around(random: Random, power: number): Longs {
  let [high, low] = mantissa(random);
  high |= TOP_BIT;
  const wanted = power + BIAS + (random.oneIn(32) ? random.below(64) : 0);
  const exponent = Math.min(Math.max(wanted, 0), SPECIAL - 1);
  for (let shift = Math.min(exponent - BIAS - power, 63); shift > 0; shift--) {
    low = (low >>> 1) | (high << 31);
    high >>>= 1;
  }
  return [(random.long() & TOP_BIT) | (exponent << 16), high, low];
}

export function anyPower(random: Random): number {
  const style = random.below(8);
  if (style < 4) return random.between(-70, 70);
  if (style === 4) return random.between(-BIAS - 63, BIAS);
  return random.pick(EDGES) + (style === 5 ? random.between(-66, 66) : random.between(-2, 2));
}

/** `around`, but now and then a zero or an infinity. */
export function number(random: Random, power = anyPower(random)): Longs {
  if (!random.oneIn(40)) return around(random, power);
  return [(random.long() & TOP_BIT) | (random.pick([0, 0, SPECIAL, BIAS]) << 16), 0, 0];
}

/** A number that differs from another in its last bits at most, and perhaps in its sign. */
export function neighbour(random: Random, [first, high, low]: Longs): Longs {
  const infinite = ((first >>> 16) & SPECIAL) === SPECIAL;
  return [first ^ (random.long() & TOP_BIT), high, infinite ? 0 : low ^ (random.long() & onesBelow(random.below(33)))];
}

/** A single or a double. */
export function binary(random: Random, exponentBits: number): Longs {
  const special = onesBelow(exponentBits);
  const field = random.oneIn(4) ? random.pick([0, 0, 1, special - 1, special]) : random.below(special);
  const [high, low] = field === special ? [0, 0] : mantissa(random);
  return [(random.long() & TOP_BIT) | (field << (31 - exponentBits)) | (high >>> (exponentBits + 1)), low, 0];
}

export function integer(random: Random): Longs {
  return [mantissa(random)[0] >> (random.oneIn(2) ? 0 : random.below(32)), 0, 0];
}

function digits(random: Random, count: number, zeros = 0): number {
  const usual = random.pick([undefined, undefined, 0, 9]);
  let packed = 0;
  for (let place = 0; place < count; place++) {
    packed = (packed << 4) | (place >= count - zeros ? 0 : (usual ?? random.below(10)));
  }
  return packed;
}

export function packedDecimal(random: Random): Longs {
  const zeros = random.oneIn(2) ? 0 : random.below(17);
  const exponent = digits(random, random.between(1, 3));
  const first = (random.long() & 0xc000_0000) | (exponent << 16) | random.below(10);
  return [first, digits(random, 8, zeros - 8), digits(random, 8, zeros)];
}
