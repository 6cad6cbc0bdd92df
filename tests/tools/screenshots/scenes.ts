import { dirname, join } from 'node:path';
import type { MachineSettings } from '../../../host/machine-file';
import { TerminalConsole } from '../../harness/serial';
import type { TrenteWindow, WindowOptions } from '../../harness/window';
import { stopAtPageFault } from './page-fault';

/** One picture of the manual. */
export interface Scene {
  readonly options: WindowOptions;
  readonly size: readonly [width: number, height: number];
  /** Brings the window to what the picture shows. */
  arrange(window: TrenteWindow): Promise<void>;
}

const LIBRARY: WindowOptions['machines'] = {
  linux: { name: 'Built-in Linux', builtInLinux: 'disk', display: { width: 640, height: 480 } },
  kernel: { name: 'Kernel work', builtInLinux: 'initrd', memory: '64M', display: false },
  vme: { name: 'MVME147', builtInLinux: 'disk', board: 'mvme147' },
};

/** The explorer sleeps once its picture is whole. */
const UNTIL_DRAWN = 'sleep 1; until grep -q "(sleeping)" /proc/$(pidof mandelbrot)/status; do sleep 1; done';
const SLOW_GUEST_SECONDS = 1200;

async function showMandelbrot(window: TrenteWindow): Promise<void> {
  const guest = await window.boot('linux');
  guest.patienceSeconds = SLOW_GUEST_SECONDS;
  await window.menu('focus.display');
  await window.page.keyboard.type('mandelbrot\n');
  await guest.output(`until pidof mandelbrot; do sleep 1; done; ${UNTIL_DRAWN}`);
  await window.menu('focus.console');
  for (const command of [
    'clear',
    'uname -srm',
    'head -3 /proc/cpuinfo',
    "lua -e 'print(4 * math.atan(1))'",
    'cat /etc/os-release',
    'ls /',
  ]) {
    await window.page.keyboard.type(`${command}\n`);
    await guest.expectPrompt();
  }
  await window.page.locator('.xterm-rows').getByText('usr').waitFor();
}

const WIRED: MachineSettings = {
  name: 'Built-in Linux',
  builtInLinux: 'initrd',
  display: false,
  serial: {
    bridges: [
      { kind: 'pty', link: 'console' },
      { kind: 'telnet', port: 0, guestPort: 1 },
    ],
  },
};

async function showBridges(window: TrenteWindow): Promise<void> {
  await window.menu('panel.bridges');
  await window.boot('wired');
  const terminal = new TerminalConsole(join(dirname(window.fileOf('wired')), 'console'));
  terminal.type('uname -srm\r');
  await terminal.expectPrompt();
  await window.page.getByText('11 bytes to the guest').waitFor();
}

export const SCENES: Readonly<Record<string, Scene>> = {
  window: {
    options: { machines: LIBRARY, view: { theme: 'dark', layout: 'beside', split: 0.56, selected: 'linux' } },
    size: [1440, 620],
    arrange: showMandelbrot,
  },
  inspector: {
    options: { machines: LIBRARY, view: { theme: 'light', selected: 'kernel' } },
    size: [1280, 800],
    arrange: async (window) => stopAtPageFault(window, await window.boot('kernel')),
  },
  bridges: {
    options: { machines: { wired: WIRED }, view: { theme: 'dark' } },
    size: [1100, 560],
    arrange: showBridges,
  },
  settings: {
    options: { machines: LIBRARY, view: { theme: 'light' } },
    size: [1024, 700],
    async arrange(window) {
      await window.menu('library.new');
      await window.page.getByRole('dialog').getByLabel('Name').waitFor();
    },
  },
};
