import type { CallEvent } from '../network/call-stream';
import type { Forward } from '../network/settings';
import type { CallAnswer } from '../network/tcp/relay';

/** `call` is a number of the main thread's choosing. */
export type CallMessage = CallEvent & { readonly call: number };

export interface NetworkRequests {
  /** The forwarded ports. One that asked for host port 0 has the port that it got. */
  forwards(): Forward[];
  /**
   * Forwards these ports from now on, and no others. Connections that are open go on. If a port cannot be had, this
   * rejects with the cause, and the rest are forwarded all the same.
   */
  setForwards(forwards: readonly Forward[]): Promise<Forward[]>;
  /** Closing the machine waits for slow servers to take what the guest has sent. After this it waits no longer. */
  abandonUploads(): void;
  /** `connectToGuest` speaks these two itself. */
  callGuest(call: { call: number; port: number; lasting: boolean }): Promise<CallAnswer>;
  callToGuest(message: CallMessage): void;
}

export interface NetworkEvents {
  callFromGuest: CallMessage;
  /** A server never got the end of an upload that the guest believes complete. It may come as the machine closes. */
  uploadLost: string;
}
