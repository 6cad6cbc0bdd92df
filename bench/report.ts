import { formatTable } from '../cli/output';

export type Target = { readonly atLeast: number } | { readonly under: number };

export function printTable(rows: readonly (readonly string[])[]): void {
  console.log(formatTable(rows));
}

/** Prints a figure beside its target. A miss is no failure of the run, since speed depends on the computer. */
export function checkTarget(what: string, value: number, target: Target, unit: string = ''): void {
  const [met, wanted] =
    'atLeast' in target
      ? [value >= target.atLeast, `at least ${target.atLeast}`]
      : [value < target.under, `under ${target.under}`];
  const suffix = unit && ` ${unit}`;
  console.log(`${what}: ${value.toFixed(2)}${suffix} (target: ${wanted}${suffix}, ${met ? 'met' : 'MISSED'})`);
}

/** On standard error, so that a saved report holds only figures. */
export function printProgress(text: string): void {
  console.error(`  ${text}`);
}
