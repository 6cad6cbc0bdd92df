import { z } from 'zod';
import { hertzOf } from '../../host/machine-config';
import type { MachineStatus } from '../../host/protocol';
import { PERIOD_SPEED } from '../../host/speeds';
import { PerSession } from '../machines/per-session';
import { SettingsInForce } from '../machines/settings-in-force';
import { Shutdown } from '../machines/shutdown';
import { defineFeature, machineRequest, nothing } from '../requests/feature';

declare module '../requests/bridge' {
  interface WindowEvents {
    status: { readonly machine: string; readonly status: MachineStatus };
  }
}

const shutdowns = new PerSession<Shutdown>();

/** A machine's switches, and its lamps. */
export default defineFeature({
  name: 'power',
  requests: {
    start: machineRequest(nothing, (session) => session.launch()),
    startAfresh: machineRequest(nothing, (session) => session.launch('afresh')),
    pause: machineRequest(nothing, (session) => session.running().request('pause')),
    resume: machineRequest(nothing, (session) => session.running().request('resume')),
    reset: machineRequest(nothing, (session) => session.running().request('reset')),
    holdToPeriodSpeed: machineRequest(z.boolean(), (session, held) =>
      session.running().request('setSpeed', held ? (hertzOf(session.settings) ?? PERIOD_SPEED) : undefined),
    ),
    suspend: machineRequest(nothing, (session) => session.suspend()),
    shutDown: machineRequest(nothing, (session) => session.running() && shutdowns.of(session).ask(false)),
    /** Shuts down, then boots with the settings as they now are. */
    restart: machineRequest(nothing, (session) => shutdowns.of(session).ask(true)),
    restartNow: machineRequest(nothing, async (session) => {
      await session.stop();
      await session.launch('afresh');
    }),
    stopAwaitingShutdown: machineRequest(nothing, (session) => shutdowns.of(session).giveUp()),
    powerOff: machineRequest(nothing, (session) => session.stop()),
    dismissFailure: machineRequest(nothing, (session) => session.report(undefined)),
  },
  attach(session, { window, preferences }) {
    new SettingsInForce(session, preferences);
    shutdowns.set(session, new Shutdown(session));
    session.describers.push(() => ({ waitingForRoom: session.machine?.status.waitingForRoom }));
    session.on('worker', (machine) => {
      let waitingForRoom: string | undefined;
      machine.on('status', (status) => {
        window.emit('status', { machine: session.id, status });
        if (status.waitingForRoom !== waitingForRoom) session.emit('changed');
        ({ waitingForRoom } = status);
      });
    });
  },
});
