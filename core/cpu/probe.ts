import type { Instruction } from './instruction';
import type { Access } from './translation';

/** What a debugger is told. Only slow paths tell it anything, so it costs nothing on the pages that it leaves alone. */
export interface Probe {
  /** Whether the 4 KiB round a logical address must run one instruction at a time, through `before`. */
  inspectsCode(address: number): boolean;
  /** True keeps the instruction from running. */
  before(pc: number, instruction: Instruction): boolean;
  /** Whether accesses to the 4 KiB round a logical address must come to `accessed`. */
  watchesData(address: number): boolean;
  accessed(address: number, bytes: number, writing: boolean): void;
  /** The MMU has been asked. `translation` is as `Mmu.translate` gives it. */
  translated(address: number, space: number, access: Access, translation: number): void;
  /** An access that goes to the bus. `value` is `BUS_ERROR` if nothing answered. */
  busCycle(address: number, bytes: number, writing: boolean, value: number): void;
}
