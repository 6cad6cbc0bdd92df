import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../host/errors';
import type { Forward } from '../../host/network/settings';
import { defineFeature } from '../requests/feature';

/** Keeps a running machine's forwarded ports as its file has them, and tells of what the network loses. */
export default defineFeature({
  name: 'network',
  requests: {},
  attach(session, desktop) {
    let forwarded: readonly Forward[] | undefined;

    function follow(): void {
      const { machine } = session;
      const { settings } = session.summary();
      const wanted = settings?.network?.forwards ?? [];
      if (!settings || !machine?.hardware?.mac || isDeepStrictEqual(wanted, forwarded)) return;
      forwarded = wanted;
      machine.request('setForwards', wanted).catch((error: unknown) => {
        // The next change of the settings tries again.
        forwarded = undefined;
        if (!machine.signal.aborted) desktop.notify({ kind: 'error', title: session.name, message: messageOf(error) });
      });
    }

    session.on('worker', (machine) => {
      forwarded = session.summary().settings?.network?.forwards ?? [];
      machine.on('uploadLost', (message) => desktop.notify({ kind: 'error', title: session.name, message }));
    });
    session.on('started', follow).on('settings', () => session.phase !== 'starting' && follow());
  },
});
