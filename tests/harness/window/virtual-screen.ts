import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Room for a full HD window and its menu bar. */
const SCREEN = '2000x1200x24';

export interface Screen {
  readonly env: NodeJS.ProcessEnv;
  close(): void;
}

/** On Linux, an X server of the window's own, so that no other window shares its focus and clipboard. */
export async function openScreen(): Promise<Screen> {
  const desktop = { env: {}, close: () => undefined };
  if (process.platform !== 'linux') return desktop;
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', SCREEN, '-nolisten', 'tcp', '-terminate']);
  const ended = once(server, 'exit').then(() => Promise.reject(new Error('Xvfb did not start.')));
  try {
    const [number] = await Promise.race([once(server.stdout, 'data'), ended]);
    server.stderr.resume();
    return { env: { DISPLAY: `:${String(number).trim()}`, WAYLAND_DISPLAY: undefined }, close: () => server.kill() };
  } catch (error) {
    if (process.env.DISPLAY || process.env.WAYLAND_DISPLAY) return desktop;
    throw new Error('A window needs a display, or Xvfb: apt-get install xvfb', { cause: error });
  }
}
