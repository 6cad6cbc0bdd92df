import { rowsOf } from '../chipset/rows';
import { unitsOf } from '../chipset/units';
import { CodeCache } from '../cpu/code-cache';
import { Cpu } from '../cpu/cpu';
import { Decoder } from '../cpu/decoder';
import { Interpreter } from '../cpu/interpreter';
import type { ProcessorOptions } from '../cpu/processor';
import { Sequencer } from '../cpu/sequencer';
import { CompilingEngine } from '../jit/compiling-engine';
import { USUAL_POLICY } from '../jit/policy';
import type { MemoryMap } from '../memory/memory-map';
import type { SystemBus } from '../memory/system-bus';

export function createProcessor(map: MemoryMap, bus: SystemBus, options: ProcessorOptions): Sequencer {
  const cpu = new Cpu(options, map, bus, unitsOf(options));
  const code = new CodeCache(map, cpu.memory.translations, new Decoder(rowsOf(options)));
  const interpreter = new Interpreter(cpu, code);
  const engine =
    options.engine === 'jit'
      ? new CompilingEngine(cpu, code, interpreter, options.policy ?? USUAL_POLICY, options.host ?? {})
      : interpreter;
  return new Sequencer(cpu, interpreter, engine);
}
