import type { Command, OptionValues } from 'commander';
import type { MachineConfig } from '../../host/machine-config';
import type { MachineSettings } from '../../host/machine-file';
import type { MachineHold, Purpose } from '../../host/ownership';
import type { Ending } from '../../host/protocol';
import type { RunningMachine } from '../../host/running-machine';
import type { RunSource } from './source';

/** `interrupted` is a signal, or the keys that quit. */
export type RunEnd =
  Ending | { readonly reason: 'timeout' } | { readonly reason: 'interrupted'; readonly signal?: NodeJS.Signals };

export function isFromOutside({ reason }: RunEnd): boolean {
  return reason === 'timeout' || reason === 'interrupted';
}

/** One `trente run`. */
export interface Run<Options = OptionValues> {
  /** The machine, as the command line names it. */
  readonly given: string | undefined;
  readonly options: Options;
  readonly settings: MachineSettings;
  readonly config: MachineConfig;
  readonly machine: RunningMachine;
  /** None for a machine that has no file. */
  readonly hold: MachineHold | undefined;
  /** Aborted as the run ends, which may be before the machine has started. */
  readonly signal: AbortSignal;
  /** Aborted by a signal or `quit` while the run is ending. Whatever waits for the guest or a reader then gives up. */
  readonly hurry: AbortSignal;
  /** A line on standard error. */
  notify(notice: string): void;
  /** Ends the run from outside. The first end counts. */
  end(end: RunEnd): void;
  /** The user has typed the keys that quit. */
  quit(): void;
  /** Ends the run from outside, with this failure. */
  fail(error: unknown): void;
  /** Runs once the machine is closed, however the run ended, the last one first. */
  defer(cleanUp: () => void | Promise<void>): void;
}

/** Some options of `trente run`, and what they do. The steps come in this order. */
export interface RunFeature<Options = OptionValues> {
  addOptions?(command: Command): void;
  /** True if the options bring a whole machine of their own, so that the built-in Linux is not wanted. */
  bringsMachine?(options: Options): boolean;
  /** Lays the options over the machine's settings. Paths must be made absolute. A failure is wrong usage. */
  settings?(settings: MachineSettings, options: Options): MachineSettings;
  /** What the run needs of a machine that has a file. The first answer counts; with none, the run takes no hold. */
  purpose?(source: RunSource, options: Options): Purpose | undefined;
  /** For what no machine file holds. */
  config?(config: MachineConfig, options: Options): MachineConfig;
  beforeStart?(run: Run<Options>): void | Promise<void>;
  /** The run may end while this is at work. */
  afterStart?(run: Run<Options>): void | Promise<void>;
  /** The run has been ended from outside, and the guest still runs. */
  beforePause?(run: Run<Options>): void | Promise<void>;
  /** The machine has stopped, but still answers requests. Not called after a crash, nor if it never started. */
  atEnd?(run: Run<Options>, end: RunEnd): void | Promise<void>;
}
