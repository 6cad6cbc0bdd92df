import { tryOnScopeDispose } from '@vueuse/core';
import type applicationFeature from '../../electron/features/application';
import type { Bridge, WindowEvents } from '../../electron/requests/bridge';
import type { Client, Feature } from '../../electron/requests/feature';

declare global {
  interface Window {
    readonly trente: Bridge;
  }
}

/** The requests of a feature of the main process, as functions. A failure rejects, with a message for the user. */
export function requestsOf<Served extends Feature>(feature: Served['name']): Client<Served> {
  return new Proxy({} as Client<Served>, {
    get: (_target, name) =>
      typeof name === 'string' ? (...parameters: unknown[]) => ask(`${feature}.${name}`, parameters) : undefined,
  });
}

/** Listens until the component or store that calls it is gone. */
export function onEvent<Name extends keyof WindowEvents>(
  name: Name,
  listener: (payload: WindowEvents[Name]) => void,
): void {
  // What a listener returns would be copied back across the bridge.
  tryOnScopeDispose(window.trente.on(name, (payload) => void listener(payload)));
}

export const application = requestsOf<typeof applicationFeature>('application');

async function ask(name: string, parameters: unknown[]): Promise<unknown> {
  const reply = await window.trente.request(name, parameters.map(plain));
  if (!reply.ok) throw new Error(reply.message);
  return reply.result;
}

/** Vue's reactive proxies cannot cross to another process. */
function plain(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map(plain);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, plain(member)]));
}
