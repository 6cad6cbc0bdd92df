import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PERIOD_SPEED } from '../../host/speeds';
import { runOnHatari } from '../../tests/conformance/bare-metal/hatari';
import { buildImage, type Image } from '../../tests/conformance/bare-metal/image';
import { linesOf } from '../../tests/conformance/bare-metal/transcript';
import { spawnTrente } from '../../tests/harness/emulators';
import { scratchFolder } from '../../tests/harness/scratch';
import { printTable } from '../report';
import { median } from '../statistics';
import type { Suite } from '../suite';

const SOURCE = fileURLToPath(new URL('../programs/loops.S', import.meta.url));
const TURNS = 2000;
const MARK = '$10000f0';
const SECONDS = 300;

/** What CACR holds. */
const CACHES = { on: 0x0101, off: 0 };

const DBRA = 6;

/**
 * A turn of each loop with the caches on, from the MC68030 User's Manual, 11.6: the cache case of each address and
 * operation, less each tail that a head overlaps (11.3.4) and a clock for an operand in the data cache (11.4).
 */
const BY_THE_MANUAL: Readonly<Record<string, number>> = {
  empty: DBRA,
  delay: 2 + 6,
  registers: 2 + 2 + 2 + 2 + DBRA,
  shifts: 4 + 6 + 4 + DBRA,
  multiply: 28 + (2 + 44) + DBRA,
  divide: 4 + 2 + 44 + DBRA,
  fill: 3 - 1 + DBRA,
  sum: 3 + 2 + DBRA,
  copy: 3 - 1 + 4 + DBRA,
  // The write's second cycle is a tail (11.5).
  'misaligned copy': 4 - 1 - 1 + (4 + 2 - 2) + DBRA,
  'count in memory': 4 - 1 + (3 - 1) + DBRA,
  indexed: 6 - 1 + 2 + (2 + 2) + DBRA,
  branches: 2 + 4 + 6 + DBRA,
  call: 6 + 4 + 5 + 9 + DBRA,
  MOVEM: 2 + (4 + 2 * 4) + 4 + (8 + 4 * 4) + DBRA,
  'bit field': 2 + 12 + DBRA,
};

/** By the loop's name, the clocks of one turn. */
type Clocks = ReadonlyMap<string, number>;

interface Comparison {
  readonly ours: Clocks;
  readonly theirs: Clocks;
}

export const timingSuite: Suite = {
  name: 'timing',
  description: "the clocks of short loops with accurate timing, beside the manual's and Hatari's cycle-exact 68030's",

  async run() {
    const [on, off] = [await compare(CACHES.on), await compare(CACHES.off)];
    const loops = Object.keys(BY_THE_MANUAL);
    printTable([
      ['loop', 'manual', 'Trente', 'Hatari', 'difference', 'caches off: Trente', 'Hatari', 'difference'],
      ...loops.map((loop) => [loop, `${BY_THE_MANUAL[loop]}`, ...cellsOf(on, loop), ...cellsOf(off, loop)]),
    ]);
    const [withCaches, without] = [on, off].map((comparison) =>
      Math.round(median(loops.map((loop) => Math.abs(percentOver(comparison, loop))))),
    );
    console.log(`median size of the difference: ${withCaches}% with the caches on, ${without}% with them off`);
    const wrong = loops.filter((loop) => on.ours.get(loop) !== BY_THE_MANUAL[loop]);
    if (wrong.length > 0) throw new Error(`Trente differs from the manual in: ${wrong.join(', ')}.`);
  },
};

async function compare(cacr: number): Promise<Comparison> {
  const image = await buildImage({ sources: [SOURCE], defines: { TURNS, CACR: cacr } }, 1, scratchFolder());
  return { ours: await onTrente(image), theirs: await onHatari(image) };
}

function percentOver({ ours, theirs }: Comparison, loop: string): number {
  return (100 * (ours.get(loop) ?? NaN)) / (theirs.get(loop) ?? NaN) - 100;
}

function cellsOf(comparison: Comparison, loop: string): string[] {
  const percent = Math.round(percentOver(comparison, loop));
  return [`${comparison.ours.get(loop)}`, `${comparison.theirs.get(loop)}`, `${percent > 0 ? '+' : ''}${percent}%`];
}

/** To a tenth of a clock: the first turns, which fill the caches, do not cancel quite exactly. */
function perTurn(clocks: number): number {
  return Math.round((10 * clocks) / TURNS) / 10;
}

function figuresOf(output: string, emulator: string): [name: string, figure: number][] {
  return linesOf(output, emulator).flatMap((line) => {
    const [, name, figure] = /^([\w ]+): (\d+)$/.exec(line) ?? [];
    return name === undefined ? [] : [[name, Number(figure)]];
  });
}

async function onTrente({ elf }: Image): Promise<Clocks> {
  const options = ['--timing', 'accurate', '--clock', 'counted', '--memory', '32M', '--timeout', `${SECONDS}`];
  const guest = spawnTrente(['run', '--kernel', elf, ...options]);
  const { stdout } = await guest.exited;
  return new Map(figuresOf(stdout, 'Trente').map(([name, time]) => [name, perTurn((time * PERIOD_SPEED) / 1e9)]));
}

async function onHatari(image: Image): Promise<Clocks> {
  const [script, atMark] = ['debugger.ini', 'mark.ini'].map((name) => join(dirname(image.rom), name));
  await writeFile(atMark, 'e CycleCounter\n');
  await writeFile(script, `b pc = ${MARK} :trace :quiet :file ${atMark}\n`);
  const exact = ['--cpu-exact', 'on', '--compatible', 'on', '--mmu', 'off', '--ttram', '4', '--parse', script];
  const output = await runOnHatari(image, { cpu: '68030', fpu: '68881' }, SECONDS, exact);
  const marks = Array.from(output.matchAll(/#(\d+) \(dec\)/g), ([, clocks]) => Number(clocks));
  const names = figuresOf(output, 'Hatari').map(([name]) => name);
  if (marks.length !== 4 * names.length) throw new Error("Hatari's debugger did not read its counter at every mark.");
  return new Map(
    names.map((name, index) => {
      const [start, end, secondStart, secondEnd] = marks.slice(4 * index);
      return [name, perTurn(secondEnd - secondStart - (end - start))];
    }),
  );
}
