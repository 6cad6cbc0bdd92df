/** Electron's security checklist, by its numbers. docs/development/window.md adds the points for the package. */
import { createServer } from 'node:http';
import { once } from 'node:events';
import { beforeAll, expect, onTestFinished } from 'vitest';
import { openWindow, test, type TrenteWindow } from './support';

let window: TrenteWindow;
beforeAll(async () => {
  window = await openWindow({ machines: { one: { name: 'One' } } });
});

const ask = (name: unknown, ...parameters: unknown[]) =>
  window.page.evaluate(([name, parameters]) => trente.request(name, parameters), [name, parameters]);

/** A server of the test's own, which counts what reaches it. */
async function listen(): Promise<{ url: string; requests: string[] }> {
  const requests: string[] = [];
  const server = createServer((request, response) => void response.end(String(requests.push(request.url!))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/`, requests };
}

/** The page logs each refusal. */
function expectRefusals(pattern: RegExp): void {
  const errors = window.errors.splice(0);
  expect(errors.length).toBeGreaterThan(0);
  for (const error of errors) expect(error).toMatch(pattern);
}

test('2, 20: the page has no Node, and no Electron, but four members of its own bridge', async () => {
  const seen = await window.page.evaluate(() => ({
    globals: ['require', 'process', 'Buffer', 'module', 'global', 'electron'].filter((name) => name in globalThis),
    bridge: Object.keys(trente).sort(),
  }));
  expect(seen).toEqual({ globals: [], bridge: ['on', 'pathOf', 'platform', 'request'] });
  const heard = window.page.evaluateHandle(() => {
    const listener = {};
    listener.heard = new Promise((resolve) => trente.on('command', (...given) => resolve(given)));
    return listener;
  });
  await heard;
  await window.menu('theme.system');
  expect(await (await heard).evaluate(({ heard }) => heard)).toEqual(['theme.system']);
});

test('3, 4, 6, 8, 9, 10, 11: it is isolated and sandboxed, with no protection turned off', async () => {
  const preferences = await window.app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.getLastWebPreferences(),
  );
  expect(preferences).toMatchObject({
    nodeIntegration: false,
    nodeIntegrationInSubFrames: false,
    contextIsolation: true,
    sandbox: true,
    webSecurity: true,
    allowRunningInsecureContent: false,
    experimentalFeatures: false,
    webviewTag: false,
  });
  expect(preferences.enableBlinkFeatures ?? '').toBe('');
});

test('5: it is refused every permission', async () => {
  const answers = await window.page.evaluate(async () => [
    await Notification.requestPermission(),
    (await navigator.permissions.query({ name: 'clipboard-read' })).state,
  ]);
  expect(answers).toEqual(['denied', 'denied']);
});

test('1, 7: its policy lets it load nothing from a network, and run no script from markup', async () => {
  const { url, requests } = await listen();
  const violated = await window.page.evaluate(async (url) => {
    const directives = new Set();
    const all = new Promise((resolve) =>
      document.addEventListener('securitypolicyviolation', ({ effectiveDirective }) => {
        if (directives.add(effectiveDirective).size === 5) resolve([...directives].sort());
      }),
    );
    await fetch(url).catch(() => undefined);
    document.body.insertAdjacentHTML('beforeend', `<img src="${url}" onerror="ran = true"><iframe src="${url}">`);
    document.body.append(Object.assign(document.createElement('script'), { textContent: 'ran = true' }));
    return all;
  }, url);
  expect(violated).toEqual(['connect-src', 'frame-src', 'img-src', 'script-src-attr', 'script-src-elem']);
  expect([requests, await window.page.evaluate(() => 'ran' in globalThis)]).toEqual([[], false]);
  expectRefusals(/Content Security Policy/);
});

test('18: it comes from a scheme of its own, which serves nothing but the built page', async () => {
  expect(window.page.url()).toBe('trente://app/index.html');
  const paths = [
    'app/index.html',
    'app/../electron/main.cjs',
    'app/assets/..%2f..%2fcli%2ftrente.js',
    'other/index.html',
  ];
  const statuses = await window.app.evaluate(
    ({ net }, paths) => Promise.all(paths.map(async (path) => (await net.fetch(`trente://${path}`)).status)),
    paths,
  );
  expect(statuses).toEqual([200, 404, 404, 404]);
});

test('15: only a link to the web is ever offered to the browser', async () => {
  for (const link of ['file:///nowhere', 'javascript:1', 'trente://app/']) {
    expect(await ask('console.offerLink', link)).toEqual({ ok: false, message: 'Trente opens only links to the web.' });
  }
});

test('17: each request is checked, and only the window’s own page may ask', async () => {
  for (const name of ['constructor', 'power.toString', 42]) expect(await ask(name)).toMatchObject({ ok: false });
  expect(await ask('power.start', '../one')).toEqual({
    ok: false,
    message: 'That machine is no longer in the library.',
  });
  expect(await ask('display.keys', 'one', [{ code: -1, down: true }])).toMatchObject({ ok: false });
  expect(await ask('library.edit', 'one', { memory: '9T' })).toMatchObject({ ok: false });
  expect(await ask('library.list')).toMatchObject({ ok: true, result: [{ settings: { name: 'One' } }] });
  const reply = await window.app.evaluate(async ({ app, BrowserWindow }) => {
    const preload = `${app.getAppPath()}/dist/electron/preload.cjs`;
    const other = new BrowserWindow({ show: false, webPreferences: { preload } });
    await other.loadURL('about:blank');
    return other.webContents.executeJavaScript('trente.request("library.list", [])').finally(() => other.destroy());
  });
  expect(reply).toEqual({ ok: false, message: 'Only Trente’s own page may ask.' });
});

test('13, 14: it can neither open a window nor leave', async () => {
  const { url, requests } = await listen();
  expect(await window.page.evaluate((url) => open(url), url)).toBeNull();
  const prevented = await window.app.evaluate(({ BrowserWindow }, url) => {
    const contents = BrowserWindow.getAllWindows()[0].webContents;
    void contents.executeJavaScript(`location.href = ${JSON.stringify(url)}`);
    return new Promise((resolve) => contents.once('will-navigate', (event) => resolve(event.defaultPrevented)));
  }, url);
  expect([prevented, requests]).toEqual([true, []]);
});
