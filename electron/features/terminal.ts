import { GuestTerminal, isReachedByTelnet } from '../../host/guest-control';
import type { MachineSettings } from '../../host/machine-file';
import { inputSchema, PageTerminal, sizeSchema } from '../machines/page-terminal';
import { PerSession } from '../machines/per-session';
import { defineFeature, machineRequest, nothing } from '../requests/feature';

const terminals = new PerSession<{ readonly guest: GuestTerminal; readonly page: PageTerminal }>();

/** Other systems read the serial port, and are not to be called unasked. */
function isLinux({ builtInLinux, append = '' }: MachineSettings): boolean {
  return builtInLinux !== undefined || append.includes('earlyprintk');
}

/** A terminal on the guest's telnet server, for a board on which Linux reads no serial port. */
export default defineFeature({
  name: 'terminal',
  requests: {
    open: machineRequest(nothing, (session) => terminals.of(session).page.open()),
    shown: machineRequest(nothing, (session) => terminals.of(session).page.shown()),
    type: machineRequest(inputSchema, (session, bytes) => terminals.of(session).page.type(bytes)),
    resize: machineRequest(sizeSchema, (session, size) => terminals.of(session).guest.resize(size)),
  },
  attach(session, { window }) {
    let hasConnected = false;
    const guest = new GuestTerminal(() => {
      const { state } = guest.status;
      hasConnected = state === 'connected' || (state === 'connecting' && hasConnected);
      session.emit('changed');
    });
    terminals.set(session, { guest, page: new PageTerminal(session, guest.hub, window, 'terminalOutput') });
    session.describers.push(() =>
      guest.status.state === 'off' ? {} : { terminal: { ...guest.status, hasConnected } },
    );
    session.on('started', () => {
      const { hardware, settings } = session.summary();
      if (hardware && settings && isReachedByTelnet(hardware) && isLinux(settings)) guest.follow(session.running());
    });
  },
});
