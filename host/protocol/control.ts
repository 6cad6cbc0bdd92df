import type { Hardware } from '../../core/machine-types';

/** Totals since power-on. A lamp lights when its total has moved. */
export interface Activity {
  readonly diskBytes: number;
  readonly serialBytes: number;
  readonly networkBytes: number;
}

export interface MachineStatus {
  /** `stalled`: the guest waits for a slow reader of its serial output. */
  readonly phase: 'starting' | 'running' | 'paused' | 'stalled' | 'off';
  /**
   * The disk image, or the folder of a temporary disk, for which the host has no room. The phase is then `paused`, and
   * `resume` does not change it: the machine goes on by itself once there is room.
   */
  readonly waitingForRoom?: string;
  /** Millions of instructions a second, since the last status. */
  readonly mips: number;
  readonly instructions: number;
  readonly activity: Activity;
  /** The pace that the processor is held to, in hertz. */
  readonly speed?: number;
  /** What it comes to, while the host is too slow for that. */
  readonly reachedSpeed?: number;
}

/** Why a machine runs no more. */
export type Ending =
  /** The guest turned the power off. */
  | { readonly reason: 'powered-off' }
  /** The guest reset a machine that is not to reboot. */
  | { readonly reason: 'reset' }
  /** A double bus fault. */
  | { readonly reason: 'halted'; readonly message: string }
  /** A fault in Trente itself, or a worker that was killed. */
  | { readonly reason: 'crashed'; readonly message: string; readonly stack?: string };

/** Figures about a run so far, by names that people can read. */
export type Statistics = Readonly<Record<string, number>>;

export interface ControlRequests {
  pause(): void;
  resume(): void;
  /** The reset button. It also starts a guest again that has powered off or halted. */
  reset(): void;
  /** Holds the processor to so many hertz, or lets it go. */
  setSpeed(speed: number | undefined): void;
  /** A hash of RAM and of every part's state, in hexadecimal. */
  stateHash(): string;
  statistics(): Statistics;
}

export interface ControlEvents {
  /** At each change of phase, and twice a second while the machine runs. */
  status: MachineStatus;
  /** What runs from now on. A snapshot may bring other hardware than the settings describe. */
  hardware: Hardware;
  /** The guest begins again, after a reset or from a snapshot, and so has forgotten the terminal's size. */
  restarted: undefined;
  /** The worker still answers requests, unless it crashed, until the handle is closed. */
  ended: Ending;
  /** A line for the user, such as where the writes to a gzipped disk go. */
  notice: string;
}
