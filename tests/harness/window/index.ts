import { mkdir, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { _electron, type ElectronApplication, type Page } from 'playwright-core';
import { electronFlags } from '../../../build/electron';
import type { ViewPreferences } from '../../../electron/window/preferences';
import { packageFolder } from '../../../guest/tools/folders';
import type { MachineSettings } from '../../../host/machine-file';
import { scratchFolder } from '../scratch';
import { openScreen, type Screen } from './virtual-screen';
import { listenToConsoles, type WindowConsole } from './window-console';

/** It only turns a hang into a failure. */
export const PATIENCE_MILLISECONDS = 120_000;

export interface WindowOptions {
  /** The library, by id: settings, or the bytes of a file. With neither this nor `home`, it is a first launch. */
  readonly machines?: Readonly<Record<string, MachineSettings | Uint8Array>>;
  readonly view?: Partial<ViewPreferences>;
  /** The `home` of an earlier window, to launch it again. */
  readonly home?: string;
  /** A packaged application, in place of the one in dist/. */
  readonly executable?: string;
  readonly args?: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
}

/** The built application in a real Electron, with a home folder and a screen of its own. */
export class TrenteWindow {
  /** What the page has logged as an error, or thrown. */
  readonly errors: string[] = [];
  private readonly exited: Promise<unknown>;

  private constructor(
    readonly app: ElectronApplication,
    readonly page: Page,
    readonly home: string,
    /** The environment that leads another program to this library and screen. */
    readonly env: NodeJS.ProcessEnv,
    /** A machine's console, once it has been in view. */
    readonly console: (machine: string) => WindowConsole,
    screen: Screen,
  ) {
    this.exited = new Promise((resolve) => app.process().once('exit', resolve)).then(screen.close);
    page.on('pageerror', (error) => this.errors.push(error.message));
    page.on('console', (message) => message.type() === 'error' && this.errors.push(message.text()));
  }

  static async open(options: WindowOptions = {}): Promise<TrenteWindow> {
    const { home = scratchFolder(), args = [], executable } = options;
    await furnish(home, options);
    const screen = await openScreen();
    // The last two keep the trash in the home folder.
    const own = { ELECTRON_RUN_AS_NODE: undefined, TRENTE_HOME: home, XDG_DATA_HOME: home, GIO_USE_VFS: 'local' };
    const env: NodeJS.ProcessEnv = { ...process.env, ...screen.env, ...own, ...options.env };
    const app = await _electron
      .launch({
        executablePath: executable ?? createRequire(import.meta.url)('electron'),
        args: [
          ...(executable ? [] : [packageFolder()]),
          ...electronFlags(),
          '--disable-gpu',
          '--disable-background-networking',
          ...args,
        ],
        env: env as Record<string, string>,
        colorScheme: null,
        timeout: PATIENCE_MILLISECONDS,
      })
      .catch((error: unknown) => {
        screen.close();
        throw error;
      });
    app.context().setDefaultTimeout(PATIENCE_MILLISECONDS);
    const page = await app.firstWindow({ timeout: PATIENCE_MILLISECONDS });
    await page.waitForURL('trente://app/*', { waitUntil: 'commit' });
    const window = new TrenteWindow(app, page, home, env, await listenToConsoles(page), screen);
    await page.getByRole('main').waitFor();
    return window;
  }

  fileOf(machine: string): string {
    return join(this.home, 'machines', machine, 'machine.json');
  }

  /** Clicks an item of the native menus, by its command's id, once it is enabled. */
  async menu(command: string): Promise<void> {
    await this.app.evaluate(
      async ({ Menu }, { id, patience }) => {
        for (const end = Date.now() + patience; Date.now() < end; await new Promise((done) => setTimeout(done, 20))) {
          const item = Menu.getApplicationMenu()?.getMenuItemById(id);
          if (item?.enabled) return void item.click();
        }
        throw new Error(`The menu item ${id} is missing or disabled.`);
      },
      { id: command, patience: PATIENCE_MILLISECONDS },
    );
  }

  /** Brings a machine into view, by its name. */
  async select(name: string): Promise<void> {
    await this.page.getByRole('listbox', { name: 'Machines' }).getByTitle(name, { exact: true }).click();
    await this.page.getByRole('heading', { level: 1, name, exact: true }).waitFor();
  }

  /** Waits until the status bar says this of the machine in view: `Running`, `Off`, `Paused`… */
  async expectState(state: string): Promise<void> {
    await this.page.getByRole('group', { name: 'Status bar' }).getByText(state, { exact: true }).waitFor();
  }

  /** Starts the machine in view, which has this id, and waits for the built-in Linux's prompt. */
  async boot(machine: string): Promise<WindowConsole> {
    await this.menu('power.start');
    await this.console(machine).expectPrompt();
    return this.console(machine);
  }

  /** The rows that the console has on show. */
  async consoleText(): Promise<string> {
    const rows = await this.page.locator('.xterm-rows > div').allTextContents();
    return rows.map((row) => row.replaceAll('\u00a0', ' ').trimEnd()).join('\n');
  }

  /** From now on, the user chooses this path in every native file dialog. */
  async answerFileDialogs(path: string): Promise<void> {
    await this.app.evaluate(({ dialog }, filePath) => {
      const answer = { canceled: false, filePath, filePaths: [filePath] };
      dialog.showOpenDialog = dialog.showSaveDialog = Promise.resolve.bind(Promise, answer) as () => Promise<never>;
    }, path);
  }

  /** The size of the page. */
  async resize(width: number, height: number): Promise<void> {
    await this.app.evaluate(
      ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setBounds({ x: 0, y: 0, ...size }),
      { width, height: height + (await this.page.evaluate<number>('outerHeight - innerHeight')) },
    );
    // The page's policy forbids the `eval` that `waitForFunction` polls a string with.
    await this.page.evaluate(`new Promise(function check(resolve) {
      innerWidth === ${width} && innerHeight === ${height} ? resolve() : requestAnimationFrame(() => check(resolve));
    })`);
  }

  /** Closes the window as the user does, and waits for the application to end. */
  async quit(): Promise<void> {
    await this.app.evaluate(({ BrowserWindow }) => void setImmediate(() => BrowserWindow.getAllWindows()[0].close()));
    await this.exited;
  }

  /** Ends the application at once. */
  async close(): Promise<void> {
    await this.app.evaluate(() => process.kill(process.pid, 'SIGKILL')).catch(() => undefined);
    await this.exited;
  }
}

async function furnish(home: string, { machines, view }: WindowOptions): Promise<void> {
  for (const [id, content] of Object.entries(machines ?? {})) {
    await mkdir(join(home, 'machines', id), { recursive: true });
    const bytes = content instanceof Uint8Array ? content : JSON.stringify(content, undefined, 2);
    await writeFile(join(home, 'machines', id, 'machine.json'), bytes);
  }
  if (!machines && !view) return;
  await mkdir(join(home, 'window'), { recursive: true });
  await writeFile(join(home, 'window', 'preferences.json'), JSON.stringify({ welcomed: machines !== undefined, view }));
}
