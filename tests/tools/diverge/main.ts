/** `npm run diverge`: runs one guest on both engines, and finds the first instruction at which they part. */
import { Command } from 'commander';
import { disassemble } from '../../../core/cpu/disassembler';
import type { EngineName } from '../../../core/cpu/processor';
import { Inspector } from '../../../core/debug/inspector';
import { UNPLUGGED_SERIAL } from '../../../core/devices/unplugged';
import { COMPILE_AT_ONCE } from '../../../core/jit/policy';
import { Machine } from '../../../core/machine';
import { createProcessor } from '../../../core/machine/create-processor';
import { messageOf } from '../../../host/errors';
import type { MachineSettings } from '../../../host/machine-file';
import { setV8Flags } from '../../../host/v8-flags';
import { readBootFiles } from '../../../host/worker/boot-files';
import { linuxConfig, plainConfig } from '../../harness/emulators';
import { startUpScript } from '../../harness/programs';
import { isolateRun } from '../../harness/scratch';
import { findDivergence } from './find-divergence';

interface Options extends Pick<MachineSettings, 'kernel' | 'initrd' | 'append' | 'board' | 'cpu' | 'mmu' | 'memory'> {
  readonly limit: string;
}

function nextInstruction(machine: Machine): string {
  const inspector = new Inspector(machine);
  const pc = inspector.cpu.pc >>> 0;
  const instruction = inspector.instructionAt(pc);
  return `${inspector.symbols.describe(pc)}: ${instruction ? disassemble(instruction, pc) : 'not mapped'}`;
}

async function search(commands: string, { limit, ...settings }: Options): Promise<void> {
  if (!(Number(limit) > 0)) throw new Error('The limit must be a number above 0.');
  const files = [startUpScript(`${commands}\npoweroff -f`)];
  const { hardware, boot: bootFiles } = settings.kernel
    ? plainConfig(settings)
    : await linuxConfig({ ...settings, files });
  const boot = await readBootFiles(bootFiles, hardware.memory);
  const make = (engine: EngineName, stepwise: boolean): Machine =>
    new Machine({ hardware, boot, engine, backends: { disks: [], serial: [UNPLUGGED_SERIAL] } }, (map, bus, options) =>
      createProcessor(map, bus, { ...options, policy: stepwise ? COMPILE_AT_ONCE : undefined }),
    );
  const found = findDivergence({
    makePair: (stepwise) => [make('interpreter', false), make('jit', stepwise)],
    limit: Number(limit),
  });
  if (found === undefined) return console.log('The engines agree.');
  const which =
    found.by === found.after + 1 ? `instruction ${found.by}` : `instructions ${found.after + 1} to ${found.by}, from`;
  console.log(`The engines part at ${which}: ${nextInstruction(found.machine)}\nThe interpreter has`);
  for (const difference of found.differences) console.log(`  ${difference}`);
  process.exitCode = 1;
}

setV8Flags();
process.on('exit', isolateRun());
const program = new Command('npm run diverge --')
  .argument('[commands]', 'for the built-in Linux to run after its boot', 'true')
  .option('--kernel <file>', 'another guest')
  .option('--initrd <file>')
  .option('--append <text>')
  .option('--board <name>')
  .option('--cpu <name>')
  .option('--mmu <name>')
  .option('--memory <size>')
  .option('--limit <instructions>', 'where to give up', '2e9')
  .action(search);
await program.parseAsync().catch((error: unknown) => program.error(messageOf(error)));
