import { z } from 'zod';
import { bridgeSchema } from '../../host/machine-file/bridge-schema';
import { listPorts } from '../../host/serial/list-ports';
import { PerSession } from '../machines/per-session';
import { SessionBridges } from '../machines/session-bridges';
import { defineFeature, machineRequest, nothing, request } from '../requests/feature';

declare module '../requests/bridge' {
  interface WindowEvents {
    /** Anything but the counts has changed. */
    bridgesChanged: { readonly machine: string };
  }
}

const attached = new PerSession<SessionBridges>();

/** The bridges from a machine's serial ports to this computer. */
export default defineFeature({
  name: 'bridges',
  requests: {
    list: machineRequest(nothing, (session) => attached.of(session).rows()),
    hostPorts: request(nothing, () => listPorts()),
    /** `wanted` is as the user filled it in, and is checked there, for the sake of a plain message. */
    save: machineRequest(z.strictObject({ wanted: z.unknown(), old: bridgeSchema.optional() }), (session, change) => {
      const wanted = bridgeSchema.safeParse(change.wanted);
      if (!wanted.success) throw new Error(wanted.error.issues[0].message);
      return attached.of(session).save(wanted.data, change.old);
    }),
    remove: machineRequest(bridgeSchema, (session, spec) => attached.of(session).remove(spec)),
    setWatchOnly: machineRequest(z.boolean(), (session, watchOnly) => attached.of(session).setWatchOnly(watchOnly)),
  },
  attach(session, desktop) {
    const bridges = new SessionBridges(
      session,
      () => desktop.window.emit('bridgesChanged', { machine: session.id }),
      (message) => desktop.notify({ kind: 'info', title: session.name, message }),
    );
    attached.set(session, bridges);
  },
});
