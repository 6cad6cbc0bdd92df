import type { Size } from '../memory/ram';

/** What external logic may do to a cycle with the HALT pin (MC68020 User's Manual, 5.5.2 and 5.5.3). */
export interface Halt {
  /** How long HALT stays asserted after the cycle. */
  readonly clocks: number;
  /** BERR is asserted too, so the cycle is then run again. */
  readonly retry: boolean;
}

/** How a part of the address space answers a bus cycle. */
export interface Port {
  readonly bytes: Size;
  readonly waitStates: number;
  /** It answers a 68030 with STERM, in two clocks and not three. */
  readonly synchronous?: boolean;
  /** It fills a cache line in a burst, at a clock for each further long. */
  readonly bursts?: boolean;
  /** Otherwise it asserts CIIN. */
  readonly cachable?: boolean;
  /** Asked at each cycle. */
  halts?(address: number): Halt | undefined;
}

/** The ports of a board. */
export interface BoardPorts {
  readonly ram: Port;
  /** By the name of a part, or of another memory. */
  readonly parts: Readonly<Record<string, Port>>;
  /** Of every other part, and of an interrupt acknowledge. */
  readonly usual: Port;
  /** The bus timer, which ends with a bus error a cycle that nothing answers. */
  readonly timeout: Port;
  /** The instruction word that stands in for BKPT, if anything on the board answers. */
  acknowledgeBreakpoint?(breakpoint: number): number | undefined;
}

/** Dynamic bus sizing: a cycle moves what is left of an operand, as far as the port's next boundary. */
export function bytesInCycle({ bytes }: Port, address: number, remaining: number): number {
  return Math.min(remaining, bytes - (address & (bytes - 1)));
}
