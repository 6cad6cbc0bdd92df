/** What window tests share. A window is closed with the test that opened it, or else with the file. */
import { afterAll, afterEach, expect, inject, test as anyTest, TestRunner } from 'vitest';
import { PATIENCE_MILLISECONDS, TrenteWindow, type WindowOptions } from '../../harness/window';

export type { TrenteWindow };

export const electron: string = inject('electron');

/** Skipped where there is no Electron. */
export const test = anyTest.skipIf(electron === '');

/** The built-in Linux that boots soonest. */
export const LEAN_LINUX = { builtInLinux: 'initrd', display: false, network: { mode: 'none' }, memory: '32M' } as const;

const opened: TrenteWindow[] = [];
afterEach(() =>
  expect(
    opened.flatMap(({ errors }) => errors.splice(0)),
    'errors in the page',
  ).toEqual([]),
);
afterAll(() => Promise.all(opened.map((window) => window.close())));

export async function openWindow(options?: WindowOptions): Promise<TrenteWindow> {
  const window = await TrenteWindow.open(options);
  TestRunner.getCurrentTest()?.context.onTestFinished(() => window.close());
  opened.push(window);
  return window;
}

/** As `expect.poll`, with patience for a busy computer: `await eventually(() => window.consoleText()).toContain('x')`. */
export function eventually<Value>(read: () => Value): ReturnType<typeof expect.poll<Value>> {
  return expect.poll(read, { timeout: PATIENCE_MILLISECONDS });
}

export function readClipboard({ app }: TrenteWindow): Promise<string> {
  return app.evaluate(({ clipboard }) => clipboard.readText());
}

export function writeClipboard({ app }: TrenteWindow, text: string): Promise<void> {
  return app.evaluate(({ clipboard }, given) => clipboard.writeText(given), text);
}

/** From now on, the user presses this button of every native question. Gives the questions asked so far. */
export async function answerQuestions({ app }: TrenteWindow, response: number): Promise<() => Promise<string[]>> {
  await app.evaluate(({ dialog }, response) => {
    globalThis.questions = [];
    dialog.showMessageBox = async (_window, { message, detail }) => {
      globalThis.questions.push(`${message} ${detail}`);
      return { response };
    };
  }, response);
  return () => app.evaluate(() => globalThis.questions);
}

/** The shortcut `Mod+key`, as Playwright spells it. */
export function mod(key: string): string {
  return process.platform === 'darwin' ? `Meta+${key}` : `Control+Shift+${key}`;
}
