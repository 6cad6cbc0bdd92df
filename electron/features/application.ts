import { app, clipboard, nativeTheme } from 'electron';
import { z } from 'zod';
import { defineFeature, nothing, request } from '../requests/feature';
import { menuItemSchema } from '../window/menus';
import { viewSchema } from '../window/preferences';

declare module '../requests/bridge' {
  interface WindowEvents {
    /** A menu item was clicked. */
    command: string;
  }
}

const fileQuestion = z.strictObject({
  title: z.string(),
  defaultPath: z.string().optional(),
  filters: z.array(z.strictObject({ name: z.string(), extensions: z.array(z.string()) })).optional(),
});

/** The window itself: menus, dialogs, clipboard and preferences. */
export default defineFeature({
  name: 'application',
  requests: {
    describe: request(nothing, (_, { preferences, window }) => ({
      version: app.getVersion(),
      electron: process.versions.electron,
      view: preferences.values.view,
      fullScreen: window.native.isFullScreen(),
    })),
    /** The page is drawn and listens. */
    ready: request(nothing, (_, { pageIsReady, menus, window }) => {
      pageIsReady();
      menus.release();
      const stopListening = window.onPageGone(() => {
        stopListening();
        menus.hold();
      });
    }),
    setView: request(viewSchema, (view, { preferences }) => {
      nativeTheme.themeSource = view.theme;
      preferences.change({ view });
    }),
    setMenus: request(z.array(menuItemSchema), (items, { menus }) => menus.set(items)),
    popUpMenu: request(z.array(z.array(z.string())), (groups, { menus }) => menus.popUp(groups)),
    setFullScreen: request(z.boolean(), (fullScreen, { window }) => window.native.setFullScreen(fullScreen)),
    edit: request(z.enum(['undo', 'redo', 'cut', 'copy', 'paste', 'selectAll']), (action, { window }) =>
      window.native.webContents[action](),
    ),
    readClipboard: request(nothing, () => clipboard.readText()),
    writeClipboard: request(z.string(), (text) => clipboard.writeText(text)),
    chooseFile: request(fileQuestion, (question, { window }) => window.chooseFile(question)),
    chooseFolder: request(fileQuestion, (question, { window }) => window.chooseFile(question, 'openDirectory')),
    chooseNewFile: request(fileQuestion, (question, { window }) => window.chooseNewFile(question)),
    openFiles: request(z.array(z.string().min(1)), (paths, desktop) => desktop.openFiles(paths)),
    reload: request(nothing, (_, { window }) => window.native.reload()),
    quit: request(nothing, () => app.quit()),
  },
});
