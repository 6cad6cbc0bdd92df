import { z } from 'zod';
import { encodePng } from '../../host/png';
import type { Cursor, Frame } from '../../host/protocol';
import { defineFeature, machineRequest, nothing } from '../requests/feature';
import { datedFile } from '../window/file-names';
import { saveFile } from '../window/save-file';

declare module '../requests/bridge' {
  interface WindowEvents {
    frame: { readonly machine: string; readonly frame: Frame };
    cursor: { readonly machine: string; readonly cursor: Cursor | undefined };
  }
}

const HIGHEST_KEY_CODE = 255;
const MOST_KEYS = 32_768;
const MOST_NOTCHES = 100;

const keys = z.array(z.strictObject({ code: z.int().min(1).max(HIGHEST_KEY_CODE), down: z.boolean() })).max(MOST_KEYS);
const fraction = z.number().min(0).max(1);
const pointer = z.strictObject({
  x: fraction,
  y: fraction,
  buttons: z.int().min(0).max(0b111),
  wheel: z.int().transform((notches) => Math.max(-MOST_NOTCHES, Math.min(notches, MOST_NOTCHES))),
});

/** The screen, keyboard and mouse. Input for a machine that has just stopped is dropped. */
export default defineFeature({
  name: 'display',
  requests: {
    watch: machineRequest(z.boolean(), ({ machine }, watching) => machine?.send('watchDisplay', watching)),
    frameShown: machineRequest(nothing, ({ machine }) => machine?.send('frameShown')),
    keys: machineRequest(keys, ({ machine }, input) => machine?.send('keys', input)),
    pointer: machineRequest(pointer, ({ machine }, input) => machine?.send('pointer', input)),
    releaseInput: machineRequest(nothing, ({ machine }) => machine?.send('releaseInput')),
    capsLock: machineRequest(nothing, (session) => session.running().request('capsLock')),
    saveScreenshot: machineRequest(nothing, async (session, _, { window }) => {
      const picture = await session.running().request('screenshot');
      const path = await window.chooseNewFile({
        title: 'Save Screenshot',
        defaultPath: datedFile(session.id, 'png'),
        filters: [{ name: 'PNG pictures', extensions: ['png'] }],
      });
      if (path) await saveFile(session, path, encodePng(picture));
    }),
  },
  attach(session, { window }) {
    session.on('worker', (machine) => {
      machine.on('frame', (frame) => window.emit('frame', { machine: session.id, frame }));
      machine.on('cursor', (cursor) => window.emit('cursor', { machine: session.id, cursor }));
      const stopListening = window.onPageGone(() => {
        machine.send('watchDisplay', false);
        machine.send('releaseInput');
      });
      session.once('stopped', stopListening);
    });
  },
});
