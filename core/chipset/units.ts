import type { Chips } from '../cpu/chips';
import type { CpuUnits } from '../cpu/cpu';
import { Exceptions } from '../cpu/exceptions/exceptions';
import { LogicalMemory } from '../cpu/logical-memory';
import { Fpu } from '../fpu/fpu';
import { mmuModelOf } from '../mmu/models';

/** The units of a processor with fast timing. */
export function unitsOf(chips: Chips): CpuUnits {
  return {
    mmu: mmuModelOf(chips).create,
    fpu: (memory) => new Fpu(memory, chips.fpu),
    memory: (...parts) => new LogicalMemory(...parts),
    exceptions: (cpu) => new Exceptions(cpu),
  };
}
