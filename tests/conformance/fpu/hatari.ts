/** The FPU's special cases, traps and encodings, in bare-metal programs that Hatari runs too. */
import { fileURLToPath } from 'node:url';
import { BARE_METAL_PACKAGES, compareWithHatari } from '../bare-metal';
import type { Run, Suite } from '../suite';
import { HATARI_EXPLANATIONS } from './hatari-explanations';

/** The two chips differ only in their frames and in how a trap ends, so the second runs a sample of the cases. */
const CHIPS = [
  { fpu: '68881', idleFrameBytes: 0x18, sample: 1 },
  { fpu: '68882', idleFrameBytes: 0x38, sample: 4 },
] as const;

/** The quick slice runs one case in so many. */
const QUICK_SAMPLE = 25;

function sourcesOf(files: readonly string[]): string[] {
  return ['probe.S', 'probe.c', ...files].map((file) => fileURLToPath(new URL(`programs/${file}`, import.meta.url)));
}

async function compare(run: Run, files: readonly string[]): Promise<void> {
  const sources = sourcesOf(files);
  for (const { fpu, idleFrameBytes, sample } of CHIPS) {
    const defines = { IDLE_FRAME_BYTES: idleFrameBytes, SAMPLE: sample * (run.quick ? QUICK_SAMPLE : 1) };
    await compareWithHatari(run, { sources, defines, fpu, prefix: `${fpu} ` });
  }
}

async function compareOnChip(run: Run): Promise<void> {
  const defines = { IDLE_FRAME_BYTES: 0, SAMPLE: run.quick ? 4 * QUICK_SAMPLE : 4 };
  for (const cpu of ['68040', '68060'] as const) {
    const sources = sourcesOf(['specials.c', 'values.c']);
    await compareWithHatari(run, { sources, flags: [`-m${cpu}`], defines, cpu, fpu: cpu, prefix: `${cpu} ` });
  }
}

const AGAINST_HATARI = { oracle: 'Hatari', packages: BARE_METAL_PACKAGES, explanations: HATARI_EXPLANATIONS };

export const valueSuite: Suite = {
  name: 'fpu-hatari-values',
  subject: 'NaNs, infinities, denormals, unnormals, constants',
  ...AGAINST_HATARI,
  run: (run) => compare(run, ['specials.c', 'values.c']),
};

export const trapSuite: Suite = {
  name: 'fpu-hatari-traps',
  subject: 'enabled traps and state frames',
  ...AGAINST_HATARI,
  run: (run) => compare(run, ['specials.c', 'traps.c']),
};

export const encodingSuite: Suite = {
  name: 'fpu-hatari-encodings',
  subject: 'addressing modes, illegal encodings, predicates',
  ...AGAINST_HATARI,
  run: (run) => compare(run, ['encodings.c']),
};

export const onChipSuite: Suite = {
  name: 'fpu-hatari-on-chip',
  subject: "the 68040's and 68060's results, and what they leave to the guest",
  ...AGAINST_HATARI,
  run: compareOnChip,
};
