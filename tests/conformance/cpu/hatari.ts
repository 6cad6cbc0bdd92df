/** The processor and its MMU, in bare-metal programs that Hatari runs too. */
import { fileURLToPath } from 'node:url';
import { BARE_METAL_PACKAGES, compareWithHatari } from '../bare-metal';
import type { Run, Suite } from '../suite';
import * as explanations from './hatari-explanations';

/** The quick slice runs one case in so many. */
const QUICK_SAMPLE = 32;

function compare(run: Run, files: readonly string[], defines: Record<string, number> = {}): Promise<void> {
  const sources = ['probe.S', 'probe.c', ...files].map((file) =>
    fileURLToPath(new URL(`programs/${file}`, import.meta.url)),
  );
  return compareWithHatari(run, { sources, defines: { SAMPLE: run.quick ? QUICK_SAMPLE : 1, ...defines } });
}

const AGAINST_HATARI = { oracle: 'Hatari', packages: BARE_METAL_PACKAGES };

export const instructionSuite: Suite = {
  name: 'cpu-hatari-instructions',
  subject: 'every first word, with random operands',
  ...AGAINST_HATARI,
  explanations: explanations.INSTRUCTIONS,
  run: (run) => compare(run, ['sandbox.c', 'instructions.c'], { PAGED: 0 }),
};

export const faultSuite: Suite = {
  name: 'cpu-hatari-faults',
  subject: 'operands in missing pages: frames, and going on',
  ...AGAINST_HATARI,
  explanations: explanations.FAULTS,
  run: (run) => compare(run, ['sandbox.c', 'instructions.c'], { PAGED: 1 }),
};

export const flagSuite: Suite = {
  name: 'cpu-hatari-flags',
  subject: 'undefined flags: BCD, division, CHK, CHK2',
  ...AGAINST_HATARI,
  explanations: explanations.INSTRUCTIONS,
  run: (run) => compare(run, ['sandbox.c', 'flags.c']),
};

export const exceptionSuite: Suite = {
  name: 'cpu-hatari-exceptions',
  subject: 'each frame, on each stack and in each trace mode',
  ...AGAINST_HATARI,
  explanations: explanations.EXCEPTIONS,
  run: (run) => compare(run, ['exceptions.c', 'exception-cases.S']),
};

export const translationSuite: Suite = {
  name: 'mmu-hatari',
  subject: 'random trees: PTEST, history bits, faults, the ATC',
  ...AGAINST_HATARI,
  explanations: explanations.TRANSLATION,
  run: (run) => compare(run, ['translation.c', 'translation-accesses.S']),
};
