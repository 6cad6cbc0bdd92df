/** The Electron at hand may be old. This shows the same page in a current Chromium, joined to Electron's main process. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, type Page } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { builtFiles } from '../../electron/window/app-files';
import { APP_ORIGIN } from '../../electron/window/content-policy';
import { packageFolder } from '../../guest/tools/folders';
import { PATIENCE_MILLISECONDS } from '../harness/window';
import { eventually, LEAN_LINUX, mod, openWindow, test, type TrenteWindow } from './support';

const CHROMIUM = process.env.CHROMIUM ?? '/usr/bin/chromium';
/** No request leaves the browser: each is answered from the built files. */
const ORIGIN = 'http://trente.localhost';

async function relay(window: TrenteWindow, page: Page): Promise<void> {
  // A page with nothing in it but the bridge.
  await window.page.goto(`${APP_ORIGIN}/nothing`);
  window.errors.length = 0;
  await window.page.exposeFunction('forward', (...event) =>
    page.evaluate(([name, payload]) => dispatchEvent(new CustomEvent(`trente:${name}`, { detail: payload })), event),
  );
  await page.exposeFunction('ask', (...request) =>
    window.page.evaluate((request) => trente.request(...request), request),
  );
  await window.page.evaluate(() => {
    for (const name of ['machines', 'status', 'consoleOutput', 'frame']) {
      trente.on(name, (payload) => void globalThis.forward(name, payload).catch(() => undefined));
    }
  });
  await page.addInitScript((platform) => {
    function on(name, listener) {
      const hear = ({ detail }) => listener(detail);
      addEventListener(`trente:${name}`, hear);
      return () => removeEventListener(`trente:${name}`, hear);
    }
    globalThis.trente = { platform, on, request: (...request) => globalThis.ask(...request) };
  }, process.platform);
  const files = builtFiles(join(packageFolder(), 'dist', 'renderer'));
  await page.route('**', async (route) => {
    const answer = await files(route.request().url().replace(ORIGIN, APP_ORIGIN));
    const body = Buffer.from(await answer.arrayBuffer());
    await route.fulfill({ status: answer.status, headers: Object.fromEntries(answer.headers), body });
  });
}

test('in Chromium, the page edits a machine, boots it, and takes keys on both screens', async ({ skip }) => {
  skip(!existsSync(CHROMIUM), `there is no ${CHROMIUM}: install it, or name one in CHROMIUM`);
  const window = await openWindow({ machines: { linux: LEAN_LINUX } });
  const browser = await chromium.launch({ executablePath: CHROMIUM, timeout: PATIENCE_MILLISECONDS });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE_MILLISECONDS);
  page.on('pageerror', (error) => window.errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && window.errors.push(message.text()));
  await relay(window, page);
  await page.goto(`${ORIGIN}/index.html`);

  await page.getByRole('button', { name: 'Display None' }).click();
  await page.locator('.el-select', { has: page.getByRole('combobox', { name: 'Display' }) }).click();
  await page.getByRole('option', { name: '640 × 480' }).click();
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await page.locator('.machine-editor').waitFor({ state: 'detached' });
  await page.keyboard.press(mod('R'));
  await window.console('linux').expectPrompt();

  await page.keyboard.press(mod('K'));
  await page.keyboard.type("until grep -q 'trente:~#' /dev/vcs1; do usleep 50000; done; uname -m\n");
  await page.locator('.xterm-rows').getByText('m68k').waitFor();
  await page.keyboard.press(mod('D'));
  await page.keyboard.type("printf '\\033[42m\\033[2");
  await page.keyboard.press('Shift+J');
  await page.keyboard.type("'\n");
  const canvas = page.getByRole('application').locator('canvas');
  const pixel = () => canvas.evaluate((canvas) => [...canvas.getContext('2d').getImageData(600, 400, 1, 1).data]);
  // The console's green.
  await eventually(pixel).toEqual([0, 0xaa, 0, 0xff]);
});
