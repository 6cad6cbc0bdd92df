import type { BoardDescription } from '../../host/boards';
import type { TerminalStatus } from '../../host/guest-control';
import type { MachineConfig } from '../../host/machine-config';
import type { MachineSettings, Problem } from '../../host/machine-file';
import type { RestingState } from '../../host/ownership';
import type { Task } from './tasks';

export type Hardware = MachineConfig['hardware'];

/** A `halted` machine keeps its worker, so that it can be looked into. */
export type Phase = RestingState | 'starting' | 'running' | 'paused' | 'stalled' | 'halted' | 'stopping';

/** Why a machine that should run does not. */
export interface Failure {
  readonly kind: 'start' | 'crashed' | 'halted';
  readonly message: string;
  /** For a bug report. */
  readonly stack?: string;
}

/** What the page knows of a machine. */
export interface MachineSummary {
  readonly id: string;
  readonly name: string;
  readonly file: string;
  readonly phase: Phase;
  /** None while the file has problems. */
  readonly settings?: MachineSettings;
  readonly problems: readonly Problem[];
  /** What runs or is suspended, or else what the file describes. */
  readonly hardware?: Hardware;
  /** That of `hardware`. */
  readonly board?: BoardDescription;
  /** It runs, and is held to this pace, in hertz. */
  readonly speed?: number;
  /** It runs, and has a screen, keyboard and mouse. */
  readonly hasDisplay: boolean;
  /** It has run since Trente was launched, so its console may have something to show. */
  readonly hasRun: boolean;
  readonly failure?: Failure;
  readonly tasks: readonly Task[];
  /** The settings that its guest, running or suspended, does not have yet, in words. */
  readonly pending?: readonly string[];
  /** The built-in Linux's agent has been seen to listen in it. */
  readonly hasAgent?: boolean;
  /** It runs, and its shell is reached by telnet. */
  readonly terminal?: TerminalStatus & { readonly hasConnected: boolean };
  /** The address of a bridge whose far end keeps the guest waiting. */
  readonly heldBy?: string;
  /** The guest was asked for this some time ago, and still runs. */
  readonly unanswered?: 'shutDown' | 'restart';
  /** It is paused until the host has room for this file or folder. */
  readonly waitingForRoom?: string;
}
