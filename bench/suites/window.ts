import { setTimeout as delay } from 'node:timers/promises';
import { buildDesktop } from '../../build/build-desktop';
import { findElectron, NO_ELECTRON } from '../../build/electron';
import { TrenteWindow } from '../../tests/harness/window';
import { checkTarget, printTable } from '../report';
import { median, percentile } from '../statistics';
import type { Suite } from '../suite';

const KEYS = { usual: 200, quick: 20 };
const SCROLL_SECONDS = { usual: 8, quick: 1 };
/** As a fast typist, and out of step with the screen's refresh. */
const PAUSE_MILLISECONDS = { least: 60, spread: 17 };
const WARM_UP_KEYS = 10;

interface Screen {
  readonly name: string;
  readonly focus: string;
  readonly device: string;
  /** Script for the page: calls `changed` each time that the screen's content has been drawn anew. */
  readonly watch: string;
}

const SCREENS: readonly Screen[] = [
  {
    name: 'serial console',
    focus: 'focus.console',
    device: '/dev/ttyGF0',
    watch: `const observer = new MutationObserver(changed);
      observer.observe(document.querySelector('.xterm-rows'), { subtree: true, childList: true });
      globalThis.stopWatching = () => observer.disconnect();`,
  },
  {
    name: 'display',
    focus: 'focus.display',
    device: '/dev/tty1',
    // The page's own listener came first, so the canvas has the frame by now.
    watch: `globalThis.stopWatching = trente.on('frame', () => changed());`,
  },
];

export const windowSuite: Suite = {
  name: 'window',
  description: 'in a real window: the time from a key to its echo with the guest busy, and frames a second in a scroll',

  async run({ quick }) {
    if (!(await findElectron())) throw new Error(NO_ELECTRON);
    await buildDesktop();
    const size = quick ? 'quick' : 'usual';
    const window = await TrenteWindow.open({ machines: { linux: { builtInLinux: 'initrd' } } });
    try {
      const guest = await window.boot('linux');
      await guest.output('echo 0 > /sys/class/graphics/fbcon/cursor_blink');
      await guest.output("lua -e 'while true do end' & busy=$!");
      const echoes = [];
      for (const screen of SCREENS) echoes.push(await echoTimes(window, screen, KEYS[size]));
      await guest.output('kill $busy');
      const rates = [];
      for (const screen of SCREENS) rates.push(await framesASecond(window, screen, SCROLL_SECONDS[size]));
      report(echoes, rates);
    } finally {
      await window.close();
    }
  },
};

function report(echoes: readonly number[][], rates: readonly number[]): void {
  const rows = SCREENS.map(({ name }, index) => {
    const figures = [median(echoes[index]), percentile(echoes[index], 0.95), rates[index]];
    return [name, ...figures.map((figure) => figure.toFixed(1))];
  });
  printTable([['', 'echo, median ms', 'echo, 95% ms', 'frames a second'], ...rows]);
  for (const [index, { name }] of SCREENS.entries()) {
    checkTarget(`${name}, key to echo at the 95th percentile`, percentile(echoes[index], 0.95), { under: 20 }, 'ms');
  }
}

/** From the time stamp of the key's event, through the guest's shell, to the change that the page draws. */
async function echoTimes(window: TrenteWindow, { focus, watch }: Screen, count: number): Promise<number[]> {
  const { page } = window;
  await window.menu(focus);
  await page.evaluate(`{ const changed = () => globalThis.echoed?.(performance.now()); ${watch} }`);
  const times = [];
  for (let key = 0; key < WARM_UP_KEYS + count; key++) {
    await delay(PAUSE_MILLISECONDS.least + Math.random() * PAUSE_MILLISECONDS.spread);
    await page.evaluate(`void (globalThis.echo = new Promise((resolve) => addEventListener('keydown',
      ({ timeStamp }) => (globalThis.echoed = (now) => resolve(now - timeStamp)), { capture: true, once: true })))`);
    await page.keyboard.press(key % 2 === 0 ? 'x' : 'Backspace');
    times.push(await page.evaluate<number>('echo'));
  }
  await page.evaluate('stopWatching()');
  return times.slice(WARM_UP_KEYS);
}

/** Counts the page's animation frames that have something new in them. */
async function framesASecond(window: TrenteWindow, { device, watch }: Screen, seconds: number): Promise<number> {
  const guest = window.console('linux');
  guest.type(`lua -e 'for n = 1, 1e9 do print(n, "The quick brown fox jumps over the lazy dog.") end' > ${device}\n`);
  const frames = await window.page.evaluate<number>(`new Promise((resolve) => {
    let [frames, isNew, end] = [0, false, undefined];
    const changed = () => { isNew = true; end ??= performance.now() + ${seconds * 1000}; };
    ${watch}
    requestAnimationFrame(function count(now) {
      if (isNew) frames++;
      isNew = false;
      if (now > end) resolve(frames, stopWatching());
      else requestAnimationFrame(count);
    });
  })`);
  guest.type('\x03');
  await guest.expectPrompt();
  return frames / seconds;
}
