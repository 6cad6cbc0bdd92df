/** `npm run dev`: the window, with its page reloaded as it is edited, and started again when the rest changes. */
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'vite';
import { packageFolder } from '../guest/tools/folders';
import { messageOf } from '../host/errors';
import { ensureBuiltInLinux, terminalBuildOptions } from '../host/guest';
import { buildMainProcess, rendererConfig } from './build-desktop';
import { buildCommandLine } from './bundle';
import { electronFlags, findElectron, NO_ELECTRON } from './electron';

const ROOT = packageFolder();
const LOOPBACK = '127.0.0.1';
const WATCHED = ['core', 'guest', 'host', 'electron'];
const SOURCE = /(?<!\.test|\.generated)\.ts$/;
/** An editor's save, or a checkout, is a burst of changes. */
const SETTLING_MILLISECONDS = 300;

let window: ChildProcess | undefined;

/** The page's origin is not this server's, so Vite's client must be told the port before Vite starts. */
async function serveRenderer(): Promise<string> {
  const server = createHttpServer().listen(0, LOOPBACK);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const vite = await createServer({
    ...rendererConfig(),
    server: { middlewareMode: true, hmr: { server, protocol: 'ws', host: LOOPBACK, clientPort: port } },
  });
  server.on('request', vite.middlewares);
  return `http://${LOOPBACK}:${port}/`;
}

/** Closing the window suspends its machines, so the next one goes on where they were. */
async function closeWindow(): Promise<void> {
  if (!window) return;
  const exited = once(window.removeAllListeners('exit'), 'exit');
  window.kill();
  window = undefined;
  await exited;
}

async function openWindow(electron: string, server: string): Promise<void> {
  await Promise.all([buildCommandLine(), buildMainProcess()]);
  await closeWindow();
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined, TRENTE_DEV_SERVER: server };
  window = spawn(electron, [ROOT, ...electronFlags(electron), ...process.argv.slice(2)], { env, stdio: 'inherit' });
  window.on('exit', (status) => process.exit(status ?? 1));
}

async function develop(): Promise<void> {
  const electron = await findElectron();
  if (!electron) throw new Error(NO_ELECTRON);
  await ensureBuiltInLinux(terminalBuildOptions());
  const server = await serveRenderer();
  let opened = openWindow(electron, server);
  await opened;
  let timer: NodeJS.Timeout | undefined;
  function reopen(): void {
    console.error('The source has changed: starting the window again.');
    opened = opened
      .then(() => openWindow(electron as string, server))
      .catch((error) => console.error(messageOf(error)));
  }
  for (const folder of WATCHED) {
    watch(join(ROOT, folder), { recursive: true }, (_event, name) => {
      if (!SOURCE.test(name ?? '')) return;
      clearTimeout(timer);
      timer = setTimeout(reopen, SETTLING_MILLISECONDS);
    });
  }
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => closeWindow().then(() => process.exit()));
}

await develop().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exit(1);
});
