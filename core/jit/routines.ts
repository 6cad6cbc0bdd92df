/** The functions of the runtime's module, by their indexes. JavaScript's side comes first: see `Interpreting`. */
export enum Routine {
  HostInterpret,
  HostLocate,
  HostVisit,
  HostRefill,
  HostReach,
  /** See `Services`. */
  DispatchUser,
  DispatchSupervisor,
  Arrive,
  Bail,
  Resume,
  InterpretOne,
  Reach,
  /** See `Runtime`. */
  Enter,
  /** (location, budget, depth): as `Arrive`, but always on the stepper, and with no heat. */
  Step,
  /** (location, budget, depth): hands one instruction to the interpreter, and goes on. */
  Interpret,
  /** (location, budget, depth): for a page that is not linked. */
  Locate,
  /** (location, budget, depth, address, request): serves the stepper's miss, and begins its instruction again. */
  Refill,
  FirstHandler,
}

/** The indexes of the module's first two types. */
export const SERVICE_TYPE = 0;
export const REGION_TYPE = 1;
