import { z } from 'zod';
import type { Desktop } from '../desktop';
import type { Session } from '../machines/session';

/** Something that the page may ask, with the schema that its parameters must fit. */
export interface WindowRequest<Parameters extends unknown[] = never, Result = unknown> {
  readonly parameters: z.ZodTuple;
  readonly answer: (desktop: Desktop, parameters: Parameters) => Result;
}

/** One part of the main process. Each file in `features/` exports one as its default, and is found by the build. */
export interface Feature {
  readonly name: string;
  readonly requests: Readonly<Record<string, WindowRequest>>;
  /** Called once for each machine in the library, running or not. */
  attach?(session: Session, desktop: Desktop): void;
  /** Offered each file that is dropped, opened from the system or named on the command line. True if it took it. */
  openFile?(path: string, desktop: Desktop): Promise<boolean>;
}

/** A feature's requests, as the page calls them. */
export type Client<Served extends Feature> = {
  [Name in keyof Served['requests']]: Served['requests'][Name] extends WindowRequest<infer Parameters, infer Result>
    ? (...parameters: Parameters) => Promise<Awaited<Result>>
    : never;
};

/** The schema of a request that takes nothing. */
export const nothing = z.void();

export function defineFeature<const Defined extends Feature>(feature: Defined): Defined {
  return feature;
}

/** A request that the page calls as `name(input)`. */
export function request<Input, Result>(
  schema: z.ZodType<Input>,
  answer: (input: Input, desktop: Desktop) => Result,
): WindowRequest<[input: Input], Result> {
  return { parameters: z.tuple([schema]), answer: (desktop, [input]) => answer(input, desktop) };
}

/** A request about one machine, which the page calls as `name(machineId, input)`. */
export function machineRequest<Input, Result>(
  schema: z.ZodType<Input>,
  answer: (session: Session, input: Input, desktop: Desktop) => Result,
): WindowRequest<[machine: string, input: Input], Result> {
  return {
    parameters: z.tuple([z.string(), schema]),
    answer: (desktop, [machine, input]) => answer(desktop.library.session(machine), input, desktop),
  };
}
