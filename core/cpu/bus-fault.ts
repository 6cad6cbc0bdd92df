import { Access } from './translation';

export enum FaultKind {
  Data,
  Fetch,
  /** An instruction at an odd address. */
  OddAddress,
}

/** Thrown to abandon an instruction. Each processor has one, and it is no `Error`: a stack trace would cost too much. */
export class BusFault {
  kind = FaultKind.Data;
  address = 0;
  /** Of the operand, the one to four bytes that were still to go. */
  bytes = 4;
  /** And those before them, in the page before. */
  skipped = 0;
  /** The MMU refused it, not the bus. */
  inMmu = false;
  space = 0;
  access = Access.Read;
  writing = false;
  data = 0;
  /** Which of the instruction's accesses it was. */
  ordinal = 0;
}

/** V8 works out where each throw is, which is slow in optimised code. This function never returns, so it is never optimised. */
export function abandon(fault: BusFault): never {
  throw fault;
}
