import type { CpuName, FpuName } from '../cpu/chips';
import { alignUp, bigEndian, concatBytes, readBig } from '../devices/bits';
import { InputError } from '../errors';
import type { BootImages, Hardware } from '../machine-types';
import { PAGE_BYTES } from '../memory/layout';
import { mebibytes } from '../memory/sizes';
import type { ElfImage } from './elf';
import { type BootPlan, checkKernelFits, LEAST_STACK, movedTo, segmentOf } from './plan';

/** The boot convention of Linux/m68k, which NetBSD/virt68k shares: a list of tagged records right after the kernel. */

export const SEED_BYTES = 32;

const TAG = { LAST: 0, MACHINE: 1, CPU: 2, FPU: 3, MMU: 4, MEMORY: 5, RAM_DISK: 6, COMMAND_LINE: 7, SEED: 8 };
const RECORD_HEADER_BYTES = 4;
/** An MMU has the number of the processor that it is in, or goes with. */
const PROCESSOR_TYPES: Readonly<Record<CpuName, number>> = { '68020': 1, '68030': 2, '68040': 4, '68060': 8 };
const FPU_TYPES: Readonly<Record<FpuName, number>> = { none: 0, '68881': 1, '68882': 2, '68040': 4, '68060': 8 };
const LONGEST_COMMAND_LINE = 255;
/** "BIV^Z", which follows the branch that Linux opens with. */
const VERSION_MARK = 0x4249_561a;

export function isLinux({ segments }: ElfImage): boolean {
  return segments.some(({ bytes }) => [0, PAGE_BYTES].some((start) => readBig(bytes, start + 2, 4) === VERSION_MARK));
}

export function bytesRecord(tag: number, data: ArrayLike<number>): Uint8Array {
  const record = new Uint8Array(RECORD_HEADER_BYTES + alignUp(data.length, 4));
  record.set([...bigEndian(2, tag), ...bigEndian(2, record.length)]);
  record.set(data, RECORD_HEADER_BYTES);
  return record;
}

export function longsRecord(tag: number, ...values: readonly number[]): Uint8Array {
  return bytesRecord(tag, concatBytes(...values.map((value) => bigEndian(4, value))));
}

export function encodeCommandLine(text: string = ''): Uint8Array {
  const bytes = new TextEncoder().encode(text);
  if (bytes.length > LONGEST_COMMAND_LINE) {
    throw new InputError(
      `The kernel command line is too long: it takes ${bytes.length} characters, and the limit is ${LONGEST_COMMAND_LINE}.`,
    );
  }
  if (bytes.includes(0)) throw new InputError('The kernel command line cannot hold a NUL character.');
  return bytes;
}

export interface BootinfoRequest {
  readonly kernel: ElfImage;
  readonly hardware: Hardware;
  readonly boot: BootImages;
  readonly seed: Uint8Array;
  /** Where RAM starts, if not at 0. The kernel's own addresses count from there. */
  readonly ramAt?: number;
  readonly machineType: number;
  readonly boardRecords: readonly Uint8Array[];
}

function records(
  { kernel, hardware, boot, seed, ramAt = 0, machineType, boardRecords }: BootinfoRequest,
  initrdAt: number,
): Uint8Array {
  if (hardware.cpu === '68020' && !hardware.mmu && isLinux(kernel))
    throw new InputError('Linux needs an MMU: give the 68020 a 68851 (--mmu 68851).');
  const processor = PROCESSOR_TYPES[hardware.cpu];
  return concatBytes(
    longsRecord(TAG.MACHINE, machineType),
    longsRecord(TAG.CPU, processor),
    longsRecord(TAG.FPU, FPU_TYPES[hardware.fpu]),
    longsRecord(TAG.MMU, hardware.cpu === '68020' && !hardware.mmu ? 0 : processor),
    longsRecord(TAG.MEMORY, ramAt, hardware.memory),
    ...boardRecords,
    bytesRecord(TAG.COMMAND_LINE, [...encodeCommandLine(boot.commandLine), 0]),
    bytesRecord(TAG.SEED, [...bigEndian(2, seed.length), ...seed]),
    boot.initrd?.length ? longsRecord(TAG.RAM_DISK, ramAt + initrdAt, boot.initrd.length) : [],
    bytesRecord(TAG.LAST, []),
  );
}

/** The initrd goes at the very top of RAM, with the first stack just below it. */
export function planWithBootinfo(request: BootinfoRequest): BootPlan {
  const { kernel, hardware, boot, ramAt = 0 } = request;
  const initrd = boot.initrd ?? new Uint8Array(0);
  const initrdAt = hardware.memory - alignUp(initrd.length, PAGE_BYTES);
  const bootinfo = segmentOf(alignUp(kernel.end, 2), records(request, initrdAt));
  const end = bootinfo.address + bootinfo.length + LEAST_STACK;
  checkKernelFits(kernel, end, hardware.memory);
  if (initrdAt < end) {
    const needed = mebibytes(end + hardware.memory - initrdAt);
    throw new InputError(
      `The initrd does not fit in memory: with the kernel it needs ${needed}, and the machine has ${mebibytes(hardware.memory)}.`,
    );
  }
  return movedTo(ramAt, {
    segments: [...kernel.segments, bootinfo, segmentOf(initrdAt, initrd)],
    stackPointer: initrdAt,
    pc: kernel.entry,
  });
}
