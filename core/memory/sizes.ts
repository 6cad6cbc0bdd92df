export const KIB = 1 << 10;
export const MIB = 1 << 20;
export const TWO_TO_32 = 0x1_0000_0000;

/** The low one to four bytes of a value, unsigned. */
export function lowBytes(value: number, bytes: number): number {
  const spare = 32 - bytes * 8;
  return (value << spare) >>> spare;
}

export function mebibytes(bytes: number): string {
  return `${Math.ceil((bytes / MIB) * 10) / 10} MiB`;
}
