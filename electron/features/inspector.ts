import { z } from 'zod';
import { InspectorTraps } from '../machines/inspector-traps';
import { PerSession } from '../machines/per-session';
import { defineFeature, machineRequest, nothing } from '../requests/feature';

declare module '../requests/bridge' {
  interface WindowEvents {
    debuggerStopped: { readonly machine: string };
    /** The guest has been reset, or put in a snapshot's state. */
    guestReplaced: { readonly machine: string };
  }
}

const address = z.string().max(300);
const space = z.int().min(0).max(7);
const byte = z.int().min(0).max(255);

const traps = new PerSession<InspectorTraps>();

/** The inspector's questions, passed on to the machine's worker. */
export default defineFeature({
  name: 'inspector',
  requests: {
    observe: machineRequest(z.boolean(), (session, observing) => traps.of(session).observe(observing)),
    inspect: machineRequest(nothing, (session) => session.running().request('inspect')),
    disassemble: machineRequest(address, (session, at) => session.running().request('disassemble', at)),
    readMemory: machineRequest(
      z.object({ address, space: z.union([space, z.literal('physical')]) }),
      (session, place) => session.running().request('readMemory', place),
    ),
    searchTables: machineRequest(z.object({ address, space, write: z.boolean() }), (session, access) =>
      session.running().request('searchTables', access),
    ),
    mapAddresses: machineRequest(z.object({ space, from: z.uint32() }), (session, range) =>
      session.running().request('mapAddresses', range),
    ),
    summariseMmu: machineRequest(nothing, (session) => session.running().request('summariseMmu')),
    describeParts: machineRequest(nothing, (session) => session.running().request('describeParts')),
    setBreakpoint: machineRequest(z.object({ address, set: z.boolean() }), (session, breakpoint) =>
      traps.of(session).setBreakpoint(breakpoint),
    ),
    stopOnExceptions: machineRequest(z.array(byte).max(256), (session, vectors) =>
      traps.of(session).stopOnExceptions(vectors),
    ),
    step: machineRequest(z.enum(['into', 'over']), (session, how) => session.running().request('step', how)),
  },
  attach(session, { window }) {
    traps.set(session, new InspectorTraps(session));
    session.on('worker', (machine) => {
      machine.on('stopped', () => window.emit('debuggerStopped', { machine: session.id }));
      machine.on('restarted', () => window.emit('guestReplaced', { machine: session.id }));
    });
  },
});
