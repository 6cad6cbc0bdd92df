import { Option } from 'commander';
import { BOARD_DESCRIPTIONS, BOARD_NAMES } from '../../host/boards';
import type { MachineSettings } from '../../host/machine-file';
import { BOARDS, CLOCKS, CPUS, DEFAULTS, ENGINES, FPUS, MMUS, TIMINGS } from '../../host/machine-file/schema';
import { MIB, parseSize } from '../../host/sizes';
import { parseSpeed, SPEED_ADVICE } from '../../host/speeds';
import { given, parsedBy } from '../arguments';
import type { RunFeature } from './feature';

type Options = Pick<
  MachineSettings,
  'board' | 'cpu' | 'mmu' | 'fpu' | 'memory' | 'display' | 'engine' | 'clock' | 'timing' | 'speed'
>;

/** What is in the box, and how it is run. */
export const hardwareFeature: RunFeature<Options> = {
  addOptions(command) {
    const screen = BOARD_DESCRIPTIONS[DEFAULTS.board].display?.usual;
    const usualDisplay = screen ? `${screen.width}x${screen.height}` : 'none';
    command
      .addOption(choice('board', 'the computer', BOARDS))
      .addOption(choice('cpu', 'the processor', CPUS))
      .addOption(choice('mmu', 'an MMU for the 68020', MMUS))
      .addOption(choice('fpu', 'the floating-point unit', FPUS))
      .option('-m, --memory <size>', `such as 64M or 1G (default: ${usualMemories()})`, parsedBy(memorySize))
      .option('--display <size>', `WIDTHxHEIGHT, or none (default: ${usualDisplay})`, parsedBy(displaySize))
      .addOption(choice('engine', 'what runs the code', ENGINES))
      .addOption(choice('clock', 'counted makes every run alike', CLOCKS))
      .addOption(choice('timing', 'accurate models caches, clocks and bus cycles', TIMINGS))
      .option(
        '--speed <clock>',
        `hold the processor to a pace such as 25MHz (default: ${DEFAULTS.speed})`,
        parsedBy(clockSpeed),
      );
  },
  settings: (settings, { board, cpu, mmu, fpu, memory, display, engine, clock, timing, speed }) => ({
    ...settings,
    ...given({ board, cpu, mmu, fpu, memory, display, engine, clock, timing, speed }),
  }),
};

/** The default is only told, since a machine file's own value comes before it. */
function choice(key: keyof typeof DEFAULTS, what: string, choices: readonly string[]): Option {
  return new Option(`--${key} <name>`, `${what}; ${DEFAULTS[key]} by default`).choices(choices);
}

function usualMemories(): string {
  return BOARD_NAMES.map((name) => `${BOARD_DESCRIPTIONS[name].memory.usual / MIB}M on ${name}`).join(', ');
}

function memorySize(text: string): string {
  if (parseSize(text) === undefined) throw new Error('Give a size such as 64M or 1G.');
  return text;
}

function clockSpeed(text: string): string {
  if (parseSpeed(text) === undefined) throw new Error(`Give ${SPEED_ADVICE}.`);
  return text;
}

function displaySize(text: string): MachineSettings['display'] {
  if (text === 'none') return false;
  const match = /^(\d+)[x×](\d+)$/i.exec(text);
  if (!match) throw new Error('Give a size such as 1024x768, or none.');
  return { width: Number(match[1]), height: Number(match[2]) };
}
