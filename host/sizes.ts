export const KIB = 1024;
export const MIB = 1024 * KIB;
export const GIB = 1024 * MIB;
const TIB = 1024 * GIB;

const UNITS: Readonly<Record<string, number>> = { K: KIB, M: MIB, G: GIB, T: TIB };
/** Spelt without flags, which a JSON schema cannot carry. */
export const SIZE_PATTERN = String.raw`^\s*(\d+(?:\.\d+)?)\s*(?:([KMGTkmgt])(?:[Ii]?[Bb])?)?\s*$`;

/** Reads `64M`, `64MB`, `64 MiB`, `1.5g` and, as QEMU does, a bare `64` as mebibytes. Undefined if it is no size. */
export function parseSize(size: string | number): number | undefined {
  const match = new RegExp(SIZE_PATTERN).exec(String(size));
  if (!match) return undefined;
  const [, amount, unit = 'M'] = match;
  return Math.round(Number(amount) * UNITS[unit.toUpperCase()]);
}

/** For people: `128 MiB`, `1.5 GiB`. `decimals` tells how many an amount gets at most. */
export function formatSize(bytes: number, decimals: (amount: number) => number = () => 2): string {
  const unit = Object.entries(UNITS).findLast(([, size]) => bytes >= size);
  if (!unit) return `${bytes} bytes`;
  const amount = bytes / unit[1];
  return `${Number(amount.toFixed(decimals(amount)))} ${unit[0]}iB`;
}
