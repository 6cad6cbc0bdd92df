/**
 * How compiled code is called. A guest's call is a Wasm call, which comes back with the location that the guest returned
 * to; a guest's jump is a tail call. The budget of instructions travels with them.
 */
import { ENTRY_SHIFT } from '../cpu/translation-cache';
import { PAGE_SHIFT } from '../memory/layout';
import { Type } from '../wasm/function-body';
import type { Callable, Signature } from '../wasm/module-builder';
import { i32, local, type Term, type Value } from '../wasm/values';

/** A location is an even PC, with this bit for the supervisor. */
export const SUPERVISOR_LOCATION = 1;

const { I32 } = Type;

/**
 * (the page's logical address, budget, depth of calls, the entry's number) gives a location, and leaves the budget in its
 * slot. For a function with two results, V8 would compile a wrapper in every module.
 */
export const REGION: Signature = { parameters: [I32, I32, I32, I32], results: [I32] };

/** V8 compiles a wrapper for each signature that a module imports, so all `Services` have one, and ignore what is spare. */
export const SERVICE: Signature = { parameters: [I32, I32, I32, I32, I32], results: [I32] };

/** Arguments for a `SERVICE`. */
export function padded(...values: Term[]): Term[] {
  while (values.length < SERVICE.parameters.length) values.push(0);
  return values;
}

export const WHERE = local(0);
export const BUDGET = local(1);
export const DEPTH = local(2);
export const ENTRY = local(3);

/**
 * A site is a location's offset in its page, and above it the count of instructions that have run but are still in the
 * budget.
 */
export const UNCOUNTED_SHIFT = 12;
export const UNCOUNTED_BITS = 6;

/** What compiled code means to do with memory. */
export enum Use {
  Read,
  Write,
  /** A read, then a write. */
  Modify,
  Locked,
}

/** How the condition codes follow from two operands. */
export enum FlagRecipe {
  Saved,
  Logic,
  Compare,
  /** X too. */
  Sum,
}

/** A request is a site, and these fields above it. The operands of a recipe fill the top of their longs. */
export const REQUEST_RECIPE_SHIFT = UNCOUNTED_SHIFT + UNCOUNTED_BITS;
export const REQUEST_USE_SHIFT = REQUEST_RECIPE_SHIFT + 2;
export const REQUEST_SPACE_SHIFT = REQUEST_USE_SHIFT + 2;
export const REQUEST_BYTES_SHIFT = REQUEST_SPACE_SHIFT + 3;

/** A long for each word of a page: 0, or an entry's number above the place of its function in the table. */
export const ENTRY_TABLE_BYTES = 0x2000;
export const ENTRY_NUMBER_SHIFT = 16;
export const FUNCTION_PLACES = 1 << 15;
/** The first places are for the stepper's handlers. */
export const HANDLER_PLACES = 1 << 12;

/** Past this many nested calls the host's stack is unwound. The guest's returns then go by the dispatcher. */
export const DEEPEST = 600;

/** The entry of `address` in a table of the translation cache lies at this offset from the table. */
export function entryOffset(address: Value): Value {
  return i32.shiftLeft(i32.shiftRight(address, PAGE_SHIFT), ENTRY_SHIFT);
}

/** The functions that compiled code imports. All but `reach` give what a region does. */
export interface Services {
  /** (location, budget, depth): goes on there, in compiled code or on the stepper. One for each privilege level, and one for either. */
  readonly dispatchUser: Callable;
  readonly dispatchSupervisor: Callable;
  readonly dispatch: Callable;
  /** (page, budget, depth, site): hands the instruction there, untouched, to the interpreter, and goes on after it. */
  readonly bail: Callable;
  /** (page, depth): the same, for the site that `reach` has just refused. */
  readonly resume: Callable;
  /** (location, budget): interprets one instruction. */
  readonly interpretOne: Callable;
  /**
   * (address, budget, request, two operands of the condition codes): the slow path of an access. Gives what the
   * translation cache's entry less the address would be; or 0, having made ready for `resume`.
   */
  readonly reach: Callable;
}
