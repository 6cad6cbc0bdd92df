/** Runs one bare-metal program on Hatari and on Trente, and compares what it prints. */
import type { Run } from '../suite';
import { type Chips, runOnHatari } from './hatari';
import { buildImage, type Program } from './image';
import { compareLines, linesOf } from './transcript';
import { runOnTrente } from './trente';

export const BARE_METAL_PACKAGES = ['gcc-m68k-linux-gnu', 'hatari'];

export interface Comparison extends Program, Partial<Chips> {
  /** Goes before the name of every case. */
  readonly prefix?: string;
  /** Options for Hatari that override the usual ones. */
  readonly hatariOptions?: readonly string[];
}

export async function compareWithHatari(run: Run, comparison: Comparison): Promise<void> {
  const { cpu = '68030', fpu = '68881', prefix, hatariOptions } = comparison;
  const seconds = run.quick ? 120 : 1200;
  const image = await buildImage(comparison, run.seed, run.scratch);
  const [theirs, ours] = await Promise.all([
    runOnHatari(image, { cpu, fpu }, seconds, hatariOptions),
    runOnTrente(image, { cpu, fpu }, seconds, run.engine),
  ]);
  compareLines(run.tally, linesOf(theirs, 'Hatari'), linesOf(ours, 'Trente'), prefix);
}
