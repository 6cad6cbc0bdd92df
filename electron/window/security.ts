import { join } from 'node:path';
import { app, protocol, session, type WebPreferences } from 'electron';
import { builtFiles, developmentFiles } from './app-files';
import { APP_SCHEME } from './content-policy';

export const WEB_PREFERENCES: WebPreferences = {
  preload: join(__dirname, 'preload.cjs'),
  sandbox: true,
  contextIsolation: true,
  nodeIntegration: false,
  webviewTag: false,
  // The spelling checker would download its dictionaries.
  spellcheck: false,
  // A guest is held to the console's pace, which must not drop when the window is hidden.
  backgroundThrottling: false,
};

/** Call before the application is ready. */
export function lockDown(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: APP_SCHEME, privileges: { standard: true, secure: true } }]);
  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-navigate', (event) => {
      // A page that reloads itself, as it does in development, goes nowhere new.
      if (event.url !== contents.getURL()) event.preventDefault();
    });
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });
}

/** Call once the application is ready, before the first window. */
export function serveRenderer(): void {
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, _permission, decide) => decide(false));
  defaultSession.setPermissionCheckHandler(() => false);
  defaultSession.on('will-download', (event) => event.preventDefault());
  const server = app.isPackaged ? undefined : process.env.TRENTE_DEV_SERVER;
  const files = server ? developmentFiles(new URL(server)) : builtFiles(join(__dirname, '..', 'renderer'));
  protocol.handle(APP_SCHEME, (request) => files(request.url));
}
