import { join } from 'node:path';
import { app, type Event, ipcMain } from 'electron';
import { messageOf } from '../host/errors';
import type { Session } from './machines/session';
import { Sessions } from './machines/sessions';
import { type Notice, type Reply, REQUEST_CHANNEL } from './requests/bridge';
import type { Feature } from './requests/feature';
import { Router } from './requests/router';
import { MainWindow } from './window/main-window';
import { Menus } from './window/menus';
import { sortFiles } from './window/opened-files';
import { Preferences } from './window/preferences';

const REFUSED: Reply = { ok: false, message: 'Only Trente’s own page may ask.' };

/** The application: its window, its machines, and what happens as it opens and closes. */
export class Desktop {
  readonly preferences = new Preferences(join(app.getPath('userData'), 'preferences.json'));
  readonly window = new MainWindow(this.preferences);
  readonly menus = new Menus((id) => this.window.emit('command', id));
  readonly library = new Sessions(this.preferences, (session) => this.attach(session));
  /** Called by the page once it is drawn and listens. */
  pageIsReady: () => void = () => undefined;

  private readonly firstPage = new Promise<void>((resolve) => (this.pageIsReady = resolve));
  private readonly libraryRead = this.readLibrary();
  private closing = false;

  constructor(private readonly features: readonly Feature[]) {
    const router = new Router(features);
    ipcMain.handle(REQUEST_CHANNEL, async (event, name, parameters) => {
      if (!this.window.isOwnPage(event.senderFrame)) return REFUSED;
      await this.libraryRead;
      return router.answer(this, name, parameters);
    });
    this.library.on('changed', (machines) => this.window.emit('machines', machines));
    const closeFirst = (event: Event): void => {
      event.preventDefault();
      void this.close();
    };
    // Windows gives no other warning of a log-off or a shutdown, and goes on with it once we have quit.
    this.window.native.on('close', closeFirst).on('query-session-end', closeFirst);
    // Electron's own answer is a dialog that stops the main thread, and with it every machine's input and output.
    process.on('uncaughtException', (error) => this.reportFault(error));
    process.on('unhandledRejection', (error) => this.reportFault(error));
  }

  async open(): Promise<void> {
    const [wanted] = await Promise.all([this.libraryRead, this.window.load(), this.firstPage]);
    for (const session of wanted) void session.launch();
  }

  notify(notice: Notice): void {
    this.window.emit('notice', notice);
  }

  async openFiles(paths: readonly string[]): Promise<void> {
    try {
      const parts = [];
      for (const path of paths) if (!(await this.offer(path))) parts.push(path);
      if (parts.length > 0) this.window.emit('filesOpened', await sortFiles(parts));
    } catch (error) {
      this.notify({ kind: 'error', message: messageOf(error) });
    }
  }

  /** Gives the machines to start: the built-in Linux at the first launch, and later those that quitting suspended. */
  private async readLibrary(): Promise<Session[]> {
    const { welcomed, resume, view } = this.preferences.values;
    const first = welcomed ? undefined : await this.library.builtIn();
    await this.library.watch();
    this.preferences.change({ welcomed: true, view: { ...view, selected: first?.id ?? view.selected } });
    return first ? [first] : this.library.all().filter(({ id, phase }) => phase === 'suspended' && resume.includes(id));
  }

  private async offer(path: string): Promise<boolean> {
    for (const feature of this.features) if (await feature.openFile?.(path, this)) return true;
    return false;
  }

  private attach(session: Session): void {
    session.on('worker', (machine) => {
      machine.on('notice', (message) => this.notify({ kind: 'info', title: session.name, message }));
    });
    for (const feature of this.features) feature.attach?.(session, this);
  }

  /** Suspends every machine that runs, and stays open unless the user gives up those that cannot be suspended. */
  private async close(): Promise<void> {
    if (this.closing) return;
    this.closing = true;
    // One that is still starting would have its plug pulled, if it came to run while the others are suspended.
    const running = this.library.all().filter(({ isOff }) => !isOff);
    this.preferences.change({ ...this.window.placement(), resume: running.map(({ id }) => id) });
    this.preferences.save();
    const failures = await Promise.all(running.map(suspendOrExplain));
    const detail = failures.filter(Boolean).join('\n\n');
    const question = 'Not every machine could be suspended. Quitting now is like pulling its plug.';
    if (detail === '' || (await this.window.confirm(question, detail, 'Power Off and Quit'))) {
      await this.library.close();
      this.window.native.destroy();
    } else {
      this.closing = false;
    }
  }

  private reportFault(error: unknown): void {
    console.error(error);
    this.notify({ kind: 'error', title: 'Something went wrong in Trente', message: messageOf(error) });
  }
}

function suspendOrExplain(session: Session): Promise<string | undefined> {
  return session.suspend().then(
    () => undefined,
    (error) => `${session.name}: ${messageOf(error)}`,
  );
}
