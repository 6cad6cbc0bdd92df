/** What the debugger reports. All of it is plain data, and every address is unsigned. */

export const TRACE_KINDS = ['exceptions', 'mmu', 'io', 'instructions', 'bus'] as const;
export type TraceKind = (typeof TRACE_KINDS)[number];

export interface Watchpoint {
  readonly address: number;
  readonly bytes: number;
  readonly on: 'read' | 'write' | 'access';
}

export type Stop =
  | { readonly reason: 'breakpoint' | 'step' }
  | { readonly reason: 'watchpoint'; readonly watchpoint: Watchpoint; readonly address: number }
  | { readonly reason: 'exception'; readonly exception: TakenException };

/** An access, as the MMU is asked about it. */
export interface LogicalAccess {
  readonly address: number;
  /** The function code. */
  readonly space: number;
  readonly write: boolean;
}

/** A name, and a value in words. */
export type Fact = readonly [name: string, value: string];

export interface TakenException {
  readonly vector: number;
  readonly name: string;
  /** The count of instructions at the time. */
  readonly at: number;
  /** The frame, field by field. */
  readonly frame: readonly Fact[];
  /** For a bus error. */
  readonly access?: LogicalAccess;
}

export interface RegisterValue {
  readonly name: string;
  readonly group: 'integer' | 'float' | 'control';
  /** In hexadecimal, or as a number if it is a floating-point one. */
  readonly text: string;
}

export interface CodeLine {
  readonly address: number;
  /** The symbol that begins here. */
  readonly label?: string;
  readonly words: string;
  readonly text: string;
}

export interface SearchStep {
  /** Such as "Table A, entry 3". */
  readonly title: string;
  /** Where the descriptor lies. A register has no place. */
  readonly place?: number;
  readonly descriptor: string;
  readonly fields: readonly Fact[];
}

export interface Search {
  readonly access: LogicalAccess;
  /** The logical address, cut into its fields. */
  readonly indexes: readonly Fact[];
  readonly steps: readonly SearchStep[];
  /** Absent if no page was found. */
  readonly physical?: number;
  /** Why the access faults, if it does. */
  readonly fault?: string;
  /** How an address that needs no search gets by. */
  readonly shortcut?: string;
  /** Such as "write-protected". */
  readonly attributes: string;
  /** The outcome holds for an aligned range of 2 to this power. */
  readonly spanBits: number;
}

export interface MappedRange {
  readonly logical: number;
  readonly physical: number;
  readonly bytes: number;
  readonly attributes: string;
}

export interface AddressMap {
  readonly ranges: readonly MappedRange[];
  /** There is more, from this address on. */
  readonly cutAt?: number;
}

export interface AtcRow {
  readonly logical: number;
  readonly physical: number;
  readonly space: string;
  /** Empty for an entry that is not valid. */
  readonly state: string;
}

export interface MmuSummary {
  /** Each register in words. */
  readonly registers: readonly Fact[];
  readonly atc: readonly AtcRow[];
}
