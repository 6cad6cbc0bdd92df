import { encodeCommandLine, isLinux, longsRecord, planWithBootinfo } from '../../boot/bootinfo';
import { type ElfImage, isElf, readElf } from '../../boot/elf';
import { netbsdArguments } from '../../boot/netbsd';
import { type BootPlan, LEAST_STACK, checkKernelFits, segmentOf } from '../../boot/plan';
import { bigEndian, concatBytes, readBig } from '../../devices/bits';
import { InputError } from '../../errors';
import type { BootImages, Hardware } from '../../machine-types';
import { mebibytes } from '../../memory/sizes';
import { dollars } from '../../notation';
import { BOOT_ARGUMENTS, FIRMWARE, ROM_ADDRESS, ROM_BANK_BYTES, START_KERNEL, VECTOR_TABLE_BYTES } from './firmware';

/** The ways in which an MVME147 starts. */

const LINUX = { MACHINE_TYPE: 6, VME_TYPE_TAG: 0x8000, VME_TYPE: 0x0147 };
const RESET_VECTOR_BYTES = 8;
const VECTORS = segmentOf(0, FIRMWARE.subarray(0, VECTOR_TABLE_BYTES));

function fromReset(rom: Uint8Array, segments: BootPlan['segments']): BootPlan {
  return { segments, stackPointer: readBig(rom, 0, 4), pc: readBig(rom, 4, 4) };
}

function planOwnRom(rom: Uint8Array, { kernel, initrd, commandLine }: BootImages): BootPlan {
  if (kernel || initrd || commandLine) {
    throw new InputError('A ROM of your own boots by itself: it takes no kernel, initrd or command line.');
  }
  if (rom.length < RESET_VECTOR_BYTES) throw new InputError('The ROM is too short to hold a reset vector.');
  if (rom.length > ROM_BANK_BYTES) {
    throw new InputError(`The ROM takes ${mebibytes(rom.length)}, and its sockets hold ${mebibytes(ROM_BANK_BYTES)}.`);
  }
  const plan = fromReset(rom, []);
  if (plan.pc % 2 !== 0 || plan.pc < ROM_ADDRESS || plan.pc >= ROM_ADDRESS + ROM_BANK_BYTES) {
    throw new InputError(
      `The ROM is not an MVME147's: it starts at ${dollars(plan.pc)}, which is not an instruction in it. Dumps of its two chips must be interleaved.`,
    );
  }
  return plan;
}

function planDiskBoot({ drives }: Hardware, { initrd, commandLine }: BootImages): BootPlan {
  if (initrd) throw new InputError('An initrd needs a kernel.');
  if (drives.length === 0) throw new InputError('The mvme147 board needs a kernel, a ROM or a disk to boot from.');
  return fromReset(FIRMWARE, [VECTORS, segmentOf(BOOT_ARGUMENTS, concatBytes(encodeCommandLine(commandLine), [0]))]);
}

/** The firmware prepares the board, then calls the kernel. A kernel that brings its own vectors keeps them. */
function throughFirmware({ segments, stackPointer, pc }: BootPlan, kernelArguments: readonly number[]): BootPlan {
  const stack = concatBytes(...[pc, ...kernelArguments].map((value) => bigEndian(4, value)));
  const top = stackPointer - stack.length;
  // The linker may load the file's own header at 0, which is not such vectors.
  const headerAtZero = segments.some(({ address, bytes }) => address === 0 && isElf(bytes));
  const image = headerAtZero ? [...segments, VECTORS] : [VECTORS, ...segments];
  return { segments: [...image, segmentOf(top, stack)], stackPointer: top, pc: START_KERNEL };
}

function planNetbsd(kernel: ElfImage, { memory, drives }: Hardware, { initrd, commandLine }: BootImages): BootPlan {
  if (initrd) throw new InputError('On the mvme147 board only Linux takes an initrd, and this kernel is not Linux.');
  checkKernelFits(kernel, kernel.end + LEAST_STACK, memory);
  const plan = { segments: kernel.segments, stackPointer: memory, pc: kernel.entry };
  return throughFirmware(plan, netbsdArguments(kernel, drives, commandLine));
}

export function planStart(hardware: Hardware, boot: BootImages, seed: Uint8Array): BootPlan {
  if (boot.rom) return planOwnRom(boot.rom, boot);
  if (!boot.kernel) return planDiskBoot(hardware, boot);
  const kernel = readElf(boot.kernel);
  if (!isLinux(kernel)) return planNetbsd(kernel, hardware, boot);
  const boardRecords = [longsRecord(LINUX.VME_TYPE_TAG, LINUX.VME_TYPE)];
  const plan = planWithBootinfo({ kernel, hardware, boot, seed, machineType: LINUX.MACHINE_TYPE, boardRecords });
  return throughFirmware(plan, []);
}
