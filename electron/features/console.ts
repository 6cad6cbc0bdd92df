import { shell } from 'electron';
import { z } from 'zod';
import { type TerminalSize, terminalSizeMessage } from '../../host/guest';
import { inputSchema, PageTerminal, sizeSchema } from '../machines/page-terminal';
import { PerSession } from '../machines/per-session';
import type { Session } from '../machines/session';
import { defineFeature, machineRequest, nothing, request } from '../requests/feature';
import { datedFile } from '../window/file-names';
import { saveFile } from '../window/save-file';

const webLink = z.url({ protocol: /^https?$/, error: 'Trente opens only links to the web.' });

const consoles = new PerSession<PageTerminal>();
const sizes = new WeakMap<Session, TerminalSize>();

function tellSize(session: Session): void {
  const size = sizes.get(session);
  // While the console only watches, another terminal is the guest's.
  if (size && !session.summary().settings?.serial?.watchOnly)
    void session.machine?.tellAgent(terminalSizeMessage(size));
}

/** The terminal on the first serial port. */
export default defineFeature({
  name: 'console',
  requests: {
    open: machineRequest(nothing, (session) => consoles.of(session).open()),
    shown: machineRequest(nothing, (session) => consoles.of(session).shown()),
    type: machineRequest(inputSchema, (session, bytes) => consoles.of(session).type(bytes)),
    sendBreak: machineRequest(nothing, (session) => consoles.of(session).sendBreak()),
    resize: machineRequest(sizeSchema, (session, size) => {
      sizes.set(session, size);
      tellSize(session);
    }),
    saveLog: machineRequest(z.string(), async (session, text, { window }) => {
      const path = await window.chooseNewFile({ title: 'Save Console Log', defaultPath: datedFile(session.id, 'txt') });
      if (path) await saveFile(session, path, text);
    }),
    /** For a link that the guest printed and the user clicked. Its text may hide where it leads. */
    offerLink: request(webLink, async (link, { window }) => {
      const { href } = new URL(link);
      if (await window.confirm('Open this link from the guest in your browser?', href, 'Open'))
        await shell.openExternal(href);
    }),
  },
  attach(session, { window }) {
    consoles.set(session, new PageTerminal(session, session.serial.hub(0), window, 'consoleOutput'));
    session.on('worker', (machine) => machine.on('restarted', () => tellSize(session)));
    session.on('started', () => tellSize(session));
  },
});
