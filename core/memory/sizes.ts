export const KIB = 1 << 10;
export const MIB = 1 << 20;

export function mebibytes(bytes: number): string {
  return `${Math.ceil((bytes / MIB) * 10) / 10} MiB`;
}
