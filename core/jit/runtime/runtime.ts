import type { Flow } from '../../cpu/instruction';
import { type Callable, instantiate } from '../../wasm/module-builder';
import { FUNCTION_PLACES, type Services } from '../convention';
import { Routine } from '../routines';
import { runtimeBytes } from './runtime-bytes';

/** JavaScript's side. The first three take the location and the budget from their slots, and give them back there. */
export interface Interpreting {
  /** Runs one instruction. */
  interpret(): Flow;
  /** Links the location's page; or, if that cannot be done, interprets some of it. */
  locate(): Flow;
  /** The place has grown warmer. Gives 1 if it now has compiled code. */
  visit(): number;
  /** Gives 1 if the translation cache now serves the access. */
  refill(address: number, budget: number, request: number): number;
  /** If it gives 0, it leaves the site in `Slot.Location` and the budget in `Slot.Budget`. */
  reach(address: number, budget: number, request: number, first: number, second: number): number;
}

export interface Runtime {
  readonly services: Services;
  readonly functions: WebAssembly.Table;
  /** Runs from `Slot.Location` until the budget is spent. */
  readonly enter: () => void;
}

/** Machines of one thread share it, and with it V8's work on it. */
let module: WebAssembly.Module | undefined;

/**
 * The one module that holds the table of functions and calls JavaScript. V8 copies a table into every instance that imports
 * it, and compiles a wrapper for each JavaScript function that a module imports; so regions reach both through this one.
 */
export function createRuntime(memory: WebAssembly.Memory, host: Interpreting): Runtime {
  const functions = new WebAssembly.Table({ element: 'anyfunc', initial: FUNCTION_PLACES, maximum: FUNCTION_PLACES });
  const imports = [host.interpret, host.locate, host.visit, host.refill, host.reach];
  module ??= new WebAssembly.Module(runtimeBytes());
  const exported = instantiate(module, { ...imports, memory, table: functions });
  const routine = (index: Routine): Callable => exported[index - imports.length];
  return {
    functions,
    enter: routine(Routine.Enter),
    services: {
      dispatchUser: routine(Routine.DispatchUser),
      dispatchSupervisor: routine(Routine.DispatchSupervisor),
      dispatch: routine(Routine.Arrive),
      bail: routine(Routine.Bail),
      resume: routine(Routine.Resume),
      interpretOne: routine(Routine.InterpretOne),
      reach: routine(Routine.Reach),
    },
  };
}
