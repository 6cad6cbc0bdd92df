import { join } from 'node:path';
import {
  BrowserWindow,
  dialog,
  type FileFilter,
  nativeTheme,
  type Rectangle,
  screen,
  type WebFrameMain,
} from 'electron';
import { EVENT_CHANNEL, type WindowEvents } from '../requests/bridge';
import { APP_ORIGIN, isAppUrl } from './content-policy';
import { askInLastFolder } from './last-folder';
import type { Preferences } from './preferences';
import { WEB_PREFERENCES } from './security';

const USUAL_SIZE = { width: 1440, height: 1000 };
const SMALLEST_SIZE = { minWidth: 800, minHeight: 560 };
/** The page's own background, so that nothing flashes before it is drawn. */
const BACKGROUND = { light: '#fcfbf9', dark: '#1c1721' };
/** A page that dies again this soon after a reload would do so for ever. */
const RELOAD_PATIENCE_MILLISECONDS = 5000;

export interface FileQuestion {
  readonly title: string;
  readonly defaultPath?: string;
  readonly filters?: FileFilter[];
}

declare module '../requests/bridge' {
  interface WindowEvents {
    fullScreen: boolean;
  }
}

/** The one window, with its native dialogs. */
export class MainWindow {
  readonly native: BrowserWindow;
  private lastCrash = -Infinity;

  constructor(private readonly preferences: Preferences) {
    const { bounds, view } = preferences.values;
    nativeTheme.themeSource = view.theme;
    this.native = new BrowserWindow({
      ...placeOnScreen(bounds),
      ...SMALLEST_SIZE,
      show: false,
      title: 'Trente',
      icon: join(__dirname, '..', 'icons', '256x256.png'),
      backgroundColor: nativeTheme.shouldUseDarkColors ? BACKGROUND.dark : BACKGROUND.light,
      webPreferences: WEB_PREFERENCES,
    });
    this.native.on('enter-full-screen', () => this.emit('fullScreen', true));
    this.native.on('leave-full-screen', () => this.emit('fullScreen', false));
    this.native.webContents.on('render-process-gone', (_event, { reason }) => this.recover(reason));
  }

  /** It is shown only then, so that no key is typed at a page that does not listen yet. */
  async load(): Promise<void> {
    await this.native.loadURL(`${APP_ORIGIN}/index.html`);
    if (this.preferences.values.maximized) this.native.maximize();
    this.native.show();
  }

  /** An event for a page that is not there is dropped: a new page asks for all that it needs. */
  emit<Name extends keyof WindowEvents>(name: Name, payload: WindowEvents[Name]): void {
    if (this.native.isDestroyed() || this.native.webContents.isCrashed()) return;
    this.native.webContents.send(EVENT_CHANNEL, name, payload);
  }

  /** The page has reloaded or died, and will acknowledge nothing that it was sent. Gives its own undoing. */
  onPageGone(listener: () => void): () => void {
    const contents = this.native.webContents;
    contents.on('did-navigate', listener).on('render-process-gone', listener);
    return () => contents.off('did-navigate', listener).off('render-process-gone', listener);
  }

  isOwnPage(frame: WebFrameMain | null): boolean {
    return frame === this.native.webContents.mainFrame && isAppUrl(frame.url);
  }

  bringToFront(): void {
    if (this.native.isMinimized()) this.native.restore();
    this.native.focus();
  }

  placement(): { bounds: Rectangle; maximized: boolean } {
    return { bounds: this.native.getNormalBounds(), maximized: this.native.isMaximized() };
  }

  /** Undefined if the user cancels. */
  chooseFile(question: FileQuestion, kind: 'openFile' | 'openDirectory' = 'openFile'): Promise<string | undefined> {
    return askInLastFolder(this.preferences, question.defaultPath, async (defaultPath) => {
      const { canceled, filePaths } = await dialog.showOpenDialog(this.native, {
        ...question,
        defaultPath,
        properties: [kind],
      });
      return canceled ? undefined : filePaths[0];
    });
  }

  /** Undefined if the user cancels. */
  chooseNewFile(question: FileQuestion): Promise<string | undefined> {
    return askInLastFolder(this.preferences, question.defaultPath, async (defaultPath) => {
      const { canceled, filePath } = await dialog.showSaveDialog(this.native, {
        ...question,
        defaultPath,
        properties: ['createDirectory', 'showOverwriteConfirmation'],
      });
      return canceled ? undefined : filePath;
    });
  }

  /** Cancel is the default. */
  async confirm(message: string, detail: string, action: string): Promise<boolean> {
    const { response } = await dialog.showMessageBox(this.native, {
      type: 'warning',
      message,
      detail,
      buttons: ['Cancel', action],
      defaultId: 0,
      cancelId: 0,
    });
    return response === 1;
  }

  private async recover(reason: string): Promise<void> {
    if (reason === 'clean-exit') return;
    const isRepeated = performance.now() - this.lastCrash < RELOAD_PATIENCE_MILLISECONDS;
    this.lastCrash = performance.now();
    const detail = `The reason given is “${reason}”. Your machines are still running.`;
    if (!isRepeated || (await this.confirm('The window stopped working again.', detail, 'Reload'))) {
      setImmediate(() => this.native.reload());
    }
  }
}

/** The remembered place, unless the screen that held it has gone. */
function placeOnScreen(bounds: Rectangle | undefined): Partial<Rectangle> {
  const area = (bounds ? screen.getDisplayMatching(bounds) : screen.getPrimaryDisplay()).workArea;
  const wanted = bounds ?? USUAL_SIZE;
  const [width, height] = [Math.min(wanted.width, area.width), Math.min(wanted.height, area.height)];
  if (!bounds) return { width, height };
  const x = Math.max(area.x, Math.min(bounds.x, area.x + area.width - width));
  const y = Math.max(area.y, Math.min(bounds.y, area.y + area.height - height));
  return { x, y, width, height };
}
