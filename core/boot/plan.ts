import { InputError } from '../errors';
import type { Ram } from '../memory/ram';
import { mebibytes } from '../memory/sizes';
import { dollars } from '../notation';
import type { ElfImage, ElfSegment } from './elf';

/** For a program that sets up no stack of its own. */
export const LEAST_STACK = 1024;

/** What a reset puts in RAM, and where the processor starts. */
export interface BootPlan {
  readonly segments: readonly ElfSegment[];
  readonly stackPointer: number;
  readonly pc: number;
  /** Arguments, by the numbers that `Processor.setRegister` takes. */
  readonly registers?: Readonly<Record<number, number>>;
}

export function segmentOf(address: number, bytes: Uint8Array): ElfSegment {
  return { address, bytes, length: bytes.length };
}

/** For a program that was laid out from address 0, in RAM that starts elsewhere. */
export function movedTo(ramAt: number, plan: BootPlan): BootPlan {
  return {
    ...plan,
    segments: plan.segments.map((segment) => ({ ...segment, address: ramAt + segment.address })),
    stackPointer: (ramAt + plan.stackPointer) >>> 0,
    pc: (ramAt + plan.pc) >>> 0,
  };
}

export function writeSegments(ram: Ram, segments: readonly ElfSegment[]): void {
  for (const { address, bytes, length } of segments) {
    ram.writeBytes(address, bytes);
    ram.fill(address + bytes.length, length - bytes.length, 0);
  }
}

/** `end` is the first address that neither the kernel nor what must follow it needs. */
export function checkKernelFits(kernel: ElfImage, end: number, memory: number): void {
  if (kernel.start >= memory) {
    throw new InputError(
      `The kernel does not fit in memory: it is linked at ${dollars(kernel.start)}, past the machine's ${mebibytes(memory)}.`,
    );
  }
  if (end > memory) {
    throw new InputError(
      `The kernel is too big for the memory: it needs ${mebibytes(end)}, and the machine has ${mebibytes(memory)}.`,
    );
  }
  if (kernel.segments.reduce((sum, { length }) => sum + length, 0) > memory) {
    throw new InputError('The kernel is damaged: its segments overlap.');
  }
}
