import { fileURLToPath } from 'node:url';
import { hatariCommand } from '../../tests/conformance/bare-metal/hatari';
import { buildImage, type Image } from '../../tests/conformance/bare-metal/image';
import { spawnTrente } from '../../tests/harness/emulators';
import { ProcessGuest } from '../../tests/harness/process-guest';
import { scratchFolder } from '../../tests/harness/scratch';
import { checkTarget, printProgress, printTable } from '../report';
import { median, spread } from '../statistics';
import type { Suite } from '../suite';

const SOURCE = fileURLToPath(new URL('../programs/fpu-costs.c', import.meta.url));
const OPERANDS = [Math.PI, Math.E, Math.LN10].flatMap((value) => [value, 1 / value]);
const LAST = OPERANDS[OPERANDS.length - 1];
const ROUNDS = 5;
const QUICK_SHARE = 0.05;
const TOLERANCE = 1e-6;

/** The turns of each loop, and what the host says that FP0 must come to. */
const INSTRUCTIONS = [
  { name: 'FADD', turns: 5e6, result: (turns: number) => 1 + turns * OPERANDS.reduce((sum, value) => sum + value) },
  { name: 'FMUL', turns: 5e6, result: () => 1 },
  { name: 'FDIV', turns: 3e6, result: () => 1 },
  { name: 'FSQRT', turns: 2e6, result: () => Math.sqrt(LAST) },
  { name: 'FSIN', turns: 3e5, result: () => Math.sin(LAST) },
];

interface Emulator {
  readonly name: string;
  /** A slow one runs fewer turns. */
  readonly share: number;
  start(image: Image): ProcessGuest;
}

function trente(engine: string, share: number): Emulator {
  const options = ['--engine', engine, '--memory', '16M', '--display', 'none'];
  return { name: engine, share, start: ({ elf }) => spawnTrente(['run', '--kernel', elf, ...options]) };
}

function startQemu({ elf }: Image): ProcessGuest {
  const board = ['-M', 'virt', '-display', 'none', '-monitor', 'none', '-serial', 'stdio'];
  return new ProcessGuest('qemu-system-m68k', [...board, '-kernel', elf]);
}

function startHatari(image: Image): ProcessGuest {
  const { args, env } = hatariCommand(image, { cpu: '68030', fpu: '68881' });
  return new ProcessGuest('hatari', args, { env, console: 'stderr' });
}

const EMULATORS: readonly Emulator[] = [
  trente('jit', 1),
  { name: 'QEMU', share: 1, start: startQemu },
  trente('interpreter', 0.5),
  { name: 'Hatari', share: 0.2, start: startHatari },
];

/** Nanoseconds for each of `INSTRUCTIONS`, with a sixth of the loop's own two. */
async function measure({ name: emulator, share, start }: Emulator, scale: number): Promise<number[]> {
  const turns = Object.fromEntries(INSTRUCTIONS.map(({ name, turns }) => [name, Math.ceil(turns * share * scale)]));
  const guest = start(await buildImage({ sources: [SOURCE], defines: turns }, 1, scratchFolder()));
  const costs: number[] = [];
  try {
    for (const { name, result } of INSTRUCTIONS) {
      const { output, seconds } = await guest.expectMarked(name);
      const [actual] = new Float32Array(Uint32Array.of(parseInt(output, 16)).buffer);
      const expected = result(turns[name]);
      if (!(Math.abs(actual / expected - 1) < TOLERANCE))
        throw new Error(`${name} on ${emulator} gave ${actual}, not ${expected}`);
      costs.push((seconds * 1e9) / (turns[name] * OPERANDS.length));
    }
  } finally {
    await guest.close();
  }
  return costs;
}

export const fpuSuite: Suite = {
  name: 'fpu',
  description: 'the cost of five FPU instructions between registers, beside QEMU and Hatari',

  async run({ quick }) {
    const count = quick ? 1 : ROUNDS;
    const rounds: Record<string, number[]>[] = [];
    while (rounds.length < count) {
      printProgress(`round ${rounds.length + 1} of ${count}`);
      const round: Record<string, number[]> = {};
      for (const emulator of EMULATORS) round[emulator.name] = await measure(emulator, quick ? QUICK_SHARE : 1);
      rounds.push(round);
    }
    const ratios = INSTRUCTIONS.map((_, row) => rounds.map(({ QEMU, jit }) => QEMU[row] / jit[row]));
    printTable([
      ['instruction', ...EMULATORS.map(({ name }) => `${name}, ns`), 'QEMU ÷ jit'],
      ...INSTRUCTIONS.map(({ name }, row) => [
        name,
        ...EMULATORS.map((emulator) => median(rounds.map((round) => round[emulator.name][row])).toFixed(1)),
        spread(ratios[row]),
      ]),
    ]);
    checkTarget('worst instruction', Math.min(...ratios.map((samples) => median(samples))), { atLeast: 1 });
  },
};
