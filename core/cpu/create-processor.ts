import { CompilingEngine } from '../jit/compiling-engine';
import { USUAL_POLICY } from '../jit/policy';
import type { Ram } from '../memory/ram';
import { CodeCache } from './code-cache';
import { Cpu } from './cpu';
import { Decoder } from './decoder';
import { Interpreter } from './interpreter';
import type { ProcessorOptions, SystemBus } from './processor';
import { Sequencer } from './sequencer';
import { rowsOf } from './table';

export function createProcessor(ram: Ram, bus: SystemBus, options: ProcessorOptions): Sequencer {
  const cpu = new Cpu(options, ram, bus);
  const code = new CodeCache(ram, cpu.memory.translations, new Decoder(rowsOf(options)));
  const interpreter = new Interpreter(cpu, code);
  const engine =
    options.engine === 'jit'
      ? new CompilingEngine(cpu, code, interpreter, options.policy ?? USUAL_POLICY, options.host ?? {})
      : interpreter;
  return new Sequencer(cpu, interpreter, engine, options.fpu !== 'none');
}
