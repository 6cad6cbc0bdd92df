/** `npm start`: builds what is missing, then boots the built-in Linux in the window, or else in the terminal. */
import { spawn } from 'node:child_process';
import { packageFolder } from '../guest/tools/folders';
import { ensureBuiltInLinux, terminalBuildOptions } from '../host/guest';
import { commandFile } from '../host/paths';
import { buildCommandLine } from './bundle';
import { electronFlags, findElectron, isSandboxForbidden, NOT_DOWNLOADED, sandboxHelperOf } from './electron';

const ROOT = packageFolder();
/** An Electron that fails sooner than this never showed its window. */
const STARTUP_MILLISECONDS = 10_000;
const USER_ARGUMENTS = process.argv.slice(2);

/** Gives the exit status, or undefined if a signal ended the program or it did not start. */
function run(program: string, args: string[]): Promise<number | undefined> {
  // Terminals inside Electron programs can leave this set, and ours would then start as plain Node.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(program, args, { cwd: process.env.INIT_CWD, env, stdio: 'inherit' });
  const stop = (signal: NodeJS.Signals): void => {
    child.once('close', (status) => process.exit(status ?? 1)).kill(signal);
  };
  process.on('SIGINT', stop).on('SIGTERM', stop);
  return new Promise<number | undefined>((resolve) => {
    child.on('error', () => resolve(undefined)).on('exit', (status) => setImmediate(resolve, status ?? undefined));
  }).finally(() => process.off('SIGINT', stop).off('SIGTERM', stop));
}

function hasDisplay(): boolean {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env;
  return ['darwin', 'win32'].includes(process.platform) ? !SSH_CONNECTION : Boolean(DISPLAY || WAYLAND_DISPLAY);
}

async function startInTerminal(reason: string): Promise<number> {
  console.error(`${reason}, so Linux boots in this terminal.`);
  return (await run(process.execPath, [commandFile(), 'run', ...USER_ARGUMENTS])) ?? 1;
}

async function startInWindow(electron: string): Promise<number> {
  const { buildDesktop } = await import('./build-desktop');
  await buildDesktop();
  if (isSandboxForbidden(electron)) {
    const helper = JSON.stringify(sandboxHelperOf(electron));
    console.error(
      `This system forbids user namespaces, so the window runs without Chromium's sandbox. To have it: sudo chown root ${helper} && sudo chmod 4755 ${helper}`,
    );
  }
  const started = performance.now();
  const status = await run(electron, [ROOT, ...electronFlags(electron), ...USER_ARGUMENTS]);
  if (status === 0 || performance.now() - started > STARTUP_MILLISECONDS) return status ?? 1;
  return startInTerminal('Electron could not open a window');
}

async function start(): Promise<number> {
  const [electron] = await Promise.all([
    hasDisplay() ? findElectron() : undefined,
    buildCommandLine().then(() => ensureBuiltInLinux(terminalBuildOptions())),
  ]);
  if (electron) return startInWindow(electron);
  return startInTerminal(hasDisplay() ? NOT_DOWNLOADED : 'There is no display');
}

process.exitCode = await start().catch((error: Error) => {
  console.error(error.message);
  return 1;
});
