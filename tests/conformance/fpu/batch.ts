/** Runs one FPU instruction on many operands, in a guest loop, so that whichever engine is chosen does the work. */
import type { EngineName } from '../../../core/cpu/processor';
import { createProcessor } from '../../../core/machine/create-processor';
import { MemoryMap } from '../../../core/memory/memory-map';
import { AUTOVECTOR, BUS_ERROR, type SystemBus } from '../../../core/memory/system-bus';

/** A case is FPCR, the register, and a source in memory. The last is the k-factor of a move outwards. */
export const CASE_LONGS = 7;
/** A result is the register, or what a move outwards stored, and then FPSR. */
export const RESULT_LONGS = 4;
export const MOST_CASES = 100_000;

const CODE = 0x1000;
const CASES = 0x1_0000;
const RESULTS = 0x40_0000;
const MEMORY = 0x80_0000;
const [D0, A0, A1] = [0, 8, 9];

const NO_DEVICES: SystemBus = {
  read: () => BUS_ERROR,
  write: () => false,
  acknowledgeInterrupt: () => AUTOVECTOR,
  resetDevices() {},
};

const OUTWARDS = 0x2000;

function programFor(command: number): number[] {
  // prettier-ignore
  const body = [
    0xf218, 0x9000,         // fmove.l (a0)+,fpcr
    0x7200,                 // moveq #0,d1
    0xf201, 0x8800,         // fmove.l d1,fpsr
    0xf218, 0xd080,         // fmovem.x (a0)+,fp0
    ...(command & OUTWARDS
      ? [0x2410, 0xf211, command]           // move.l (a0),d2; fmove fp0,(a1)
      : [0xf210, command, 0xf211, 0xf080]), // fop (a0),fp0; fmovem.x fp0,(a1)
    0x41e8, 0x000c,         // lea (12,a0),a0
    0x43e9, 0x000c,         // lea (12,a1),a1
    0xf219, 0xa800,         // fmove.l fpsr,(a1)+
    0x5380,                 // subq.l #1,d0
  ];
  const branchBack = 0x6600 | ((-2 * (body.length + 1)) & 0xff);
  return [...body, branchBack, 0x4e72, 0x2700]; // stop #$2700
}

export class Batch {
  private readonly map = MemoryMap.ofRam(MEMORY);
  private readonly ram = this.map.main.contents;
  private readonly processor;

  constructor(engine: EngineName) {
    this.processor = createProcessor(this.map, NO_DEVICES, { cpu: '68030', fpu: '68881', engine });
  }

  /** `command` is the second word of an instruction between FP0 and memory. */
  run(command: number, cases: Uint32Array): Uint32Array {
    const { ram, processor } = this;
    const count = cases.length / CASE_LONGS;
    const program = programFor(command);
    program.forEach((word, index) => ram.write(CODE + 2 * index, 2, word));
    cases.forEach((long, index) => ram.write(CASES + 4 * index, 4, long));
    ram.fill(RESULTS, 4 * RESULT_LONGS * count, 0);
    processor.reset(CODE, CODE);
    processor.setRegister(D0, count);
    processor.setRegister(A0, CASES);
    processor.setRegister(A1, RESULTS);
    processor.run(program.length * count);
    if (!processor.idle) throw new Error(`The loop around command ${hex([command])} did not end.`);
    return new Uint32Array(RESULT_LONGS * count).map((_, index) => ram.read(RESULTS + 4 * index, 4));
  }
}

export function hex(longs: ArrayLike<number>): string {
  return Array.from(longs, (long) => long.toString(16).padStart(8, '0')).join(' ');
}

/** The command word of an operation on an extended source. */
export function operation(opmode: number): number {
  return 0x4800 | opmode;
}
