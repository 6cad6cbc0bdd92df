/// <reference types="vite/types/importMeta.d.ts" />
import { mkdirSync, mkdtempSync, rmdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { app, dialog } from 'electron';
import { messageOf, reasonOf } from '../host/errors';
import { dataFolder } from '../host/paths';
import { Desktop } from './desktop';
import type { Feature } from './requests/feature';
import { lockDown, serveRenderer } from './window/security';

const FEATURES = Object.values(
  import.meta.glob<Feature>(['./features/*.ts', '!**/*.test.ts'], { eager: true, import: 'default' }),
);

/** Run from source, the first word is the application's own folder. */
function namedFiles(): string[] {
  const words = process.argv.slice(1).filter((word) => !word.startsWith('-'));
  return words.slice(process.defaultApp ? 1 : 0).map((word) => resolve(word));
}

async function launch(): Promise<Desktop> {
  await app.whenReady();
  serveRenderer();
  const desktop = new Desktop(FEATURES);
  await desktop.open();
  return desktop;
}

function fail(error: unknown): never {
  dialog.showErrorBox('Trente cannot start', messageOf(error));
  process.exit(1);
}

/** Asked first, since Electron answers alike for a lock that is taken and one that it cannot make. */
function problemWritingTo(folder: string): string | undefined {
  try {
    mkdirSync(folder, { recursive: true });
    rmdirSync(mkdtempSync(join(folder, 'probe-')));
    return undefined;
  } catch (error) {
    return reasonOf(error);
  }
}

/** The single instance is one for each library. */
function claim(folder: string): boolean {
  app.setPath('userData', folder);
  return app.requestSingleInstanceLock({ files: namedFiles() });
}

const windowFolder = join(dataFolder(), 'window');
const problem = problemWritingTo(windowFolder);
if (problem !== undefined) {
  // On Linux, only an application that is ready can show a dialog.
  const message = `Trente cannot write to its data folder, ${dataFolder()}: ${problem}.`;
  console.error(message);
  void app.whenReady().then(() => fail(message));
} else if (claim(windowFolder)) {
  lockDown();
  const launched = launch().catch(fail);
  const open = (files: string[]): void => void launched.then((desktop) => desktop.openFiles(files));
  open(namedFiles());
  app.on('open-file', (event, path) => {
    event.preventDefault();
    open([path]);
  });
  app.on('second-instance', (_event, _words, _folder, data) => {
    void launched.then(({ window }) => window.bringToFront());
    open((data as { files: string[] }).files);
  });
  app.on('window-all-closed', () => app.quit());
} else {
  console.error('Trente is open already: its window has come to the front.');
  app.quit();
}
