/**
 * Where things lie in the machine's one `WebAssembly.Memory`. The interpreter, compiled code and the FPU's module all
 * use these byte offsets, so they share the processor's state with no copying.
 */

export const WASM_PAGE_BYTES = 0x1_0000;

/** The integer unit's registers, as 32-bit integers: see `Slot`. */
export const REGISTERS = 0x00;

/** The FPU's registers and operand buffers, laid out by the FPU. */
export const FPU_STATE = 0x400;
export const FPU_STATE_BYTES = 0xc00;

/** The constants and the stack of the FPU's module. */
export const FPU_MODULE_DATA = 0x1000;
export const FPU_MODULE_DATA_END = 0x2_0000;

/** A long for each first word of an instruction, for the stepper. */
export const STEPPER_DESCRIPTORS = FPU_MODULE_DATA_END;

/** Tables that lead from a place in a page to its compiled code. The first stays empty. */
export const ENTRY_TABLES = STEPPER_DESCRIPTORS + 0x4_0000;
export const ENTRY_TABLES_END = 0xba_0000;

/** A bit for each long of those tables that is not 0, so that cold code need not bring them into the host's cache. */
export const ENTRY_BITS = ENTRY_TABLES_END;
export const ENTRY_BITS_BYTES = 0x6_0000;

/** How often code has run: see `Heat`. */
export const HEAT = ENTRY_BITS + ENTRY_BITS_BYTES;
export const HEAT_BYTES = 0x100_0000;

/** Nine tables, each with two longs for every logical page. The host commits only the parts that get used. */
export const TRANSLATION_CACHE = HEAT + HEAT_BYTES;
export const TRANSLATION_TABLE_BYTES = 0x80_0000;

/** The board's memories fill the rest, byte-reversed: see `Arena`. */
export const ARENA_START = TRANSLATION_CACHE + 9 * TRANSLATION_TABLE_BYTES;

/** The unit in which translations are cached and code is watched, whatever the guest's own page size. */
export const PAGE_SHIFT = 12;
export const PAGE_BYTES = 1 << PAGE_SHIFT;
export const PAGE_OFFSET_MASK = PAGE_BYTES - 1;
