/** A name to offer in a save dialog, with the local date and time: `Linux 2026-01-31 14.05.09.png`. */
export function datedFile(stem: string, extension: string): string {
  // Swedish dates are ISO 8601's.
  return `${stem} ${new Date().toLocaleString('sv').replaceAll(':', '.')}.${extension}`;
}
