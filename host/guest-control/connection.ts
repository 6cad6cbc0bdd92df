import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { CallStream } from '../network/call-stream';
import type { RunningMachine } from '../running-machine';

const REDIAL_MILLISECONDS = 250;

export interface ConnectOptions {
  /** Gives up the call, or resets the connection. */
  readonly signal?: AbortSignal;
  /** The guest's end outlasts a snapshot: after its load, the next such call to the port takes it up again. */
  readonly lasting?: boolean;
}

export interface GuestConnection {
  /** It is destroyed when the guest resets it, is reset or loaded, or is closed. */
  readonly stream: Duplex;
  /** This is the connection that the guest had when it was saved. */
  readonly isRejoined: boolean;
}

let nextCall = 0;

/**
 * Connects to a TCP port of the guest, within this process: no port of the host is opened. It waits for as long as
 * the guest has no server there. It rejects if the machine has no network, or is closed.
 */
export async function connectToGuest(
  machine: RunningMachine,
  port: number,
  { signal, lasting = false }: ConnectOptions = {},
): Promise<GuestConnection> {
  const signals = signal ? [signal, machine.signal] : [machine.signal];
  for (;;) {
    for (const each of signals) each.throwIfAborted();
    const call = nextCall++;
    const stream = new CallStream((event) => machine.send('callToGuest', { ...event, call }));
    const stopListening = machine.on('callFromGuest', (message) => message.call === call && stream.handle(message));
    const hangUp = (): void => void stream.destroy();
    for (const each of signals) each.addEventListener('abort', hangUp);
    // Every error is followed by `close`.
    stream.on('error', () => undefined);
    stream.once('close', () => {
      stopListening();
      for (const each of signals) each.removeEventListener('abort', hangUp);
    });
    const answer = await machine.request('callGuest', { call, port, lasting }).catch((error: unknown) => {
      hangUp();
      throw error;
    });
    if (answer !== 'refused' && !stream.destroyed) return { stream, isRejoined: answer === 'rejoined' };
    hangUp();
    await sleep(REDIAL_MILLISECONDS, undefined, { signal });
  }
}
