import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { beforeAll, expect } from 'vitest';
import { bootQemu, compile, type GuestConsole, initrdWith, scratchFolder } from '../support';
import { eventually, LEAN_LINUX, mod, openWindow, test, type TrenteWindow, writeClipboard } from './support';

const SIZE = { width: 640, height: 480 };

let window: TrenteWindow;
let guest: GuestConsole;
let files;

beforeAll(async () => {
  const program = async (name) => ({
    path: `/bin/${name}`,
    content: await compile(new URL(`programs/${name}.c`, import.meta.url)),
  });
  files = await Promise.all([program('events'), program('test-card')]);
  const linux = { ...LEAN_LINUX, display: SIZE, initrd: await initrdWith(files) };
  window = await openWindow({ machines: { linux }, view: { scaling: 'actual' } });
  guest = await window.boot('linux');
  await guest.output("until grep -q 'trente:~#' /dev/vcs1; do usleep 50000; done");
});

const canvas = () => window.page.getByRole('application').locator('canvas');
/** What the window shows, after all scaling and composing. */
const shown = async () => PNG.sync.read(await canvas().screenshot());

/** The guest's input events while `act` runs, up to the one given. */
async function eventsUntil(last: string, act: () => Promise<unknown>): Promise<string[]> {
  guest.type('events\n');
  await guest.expect('listening\r\n');
  await act();
  const { input, index } = await guest.expect(`${last}\r\n`);
  guest.type('\n');
  await guest.expectPrompt();
  return `${input.slice(0, index)}${last}`.split('\r\n');
}

function count({ data }: PNG, matches: (red: number, green: number, blue: number) => boolean): number {
  let found = 0;
  for (let at = 0; at < data.length; at += 4) if (matches(data[at], data[at + 1], data[at + 2])) found++;
  return found;
}

test('typing on the framebuffer console changes its pixels', async () => {
  const redPixels = async () => count(await shown(), (red, green, blue) => red > 128 && green + blue === 0);
  expect(await redPixels()).toBe(0);
  await canvas().click();
  // Ten cells of 8 by 16 pixels, on red.
  await window.page.keyboard.type("printf '\\033[41m          \\033[m'\n");
  await eventually(redPixels).toBe(10 * 8 * 16);
});

test('the mouse moves, clicks and scrolls in the guest, with no capture', async () => {
  const { x, y } = (await canvas().boundingBox())!;
  const { mouse } = window.page;
  const events = await eventsUntil('wheel -1', async () => {
    await mouse.click(x + SIZE.width / 4, y + (SIZE.height * 3) / 4);
    await mouse.click(x + (SIZE.width * 9) / 10, y + SIZE.height / 10, { button: 'right' });
    await mouse.wheel(0, 120);
  });
  // BTN_LEFT is 272 and BTN_RIGHT 273.
  expect(events.join(', ')).toBe(
    'x 25%, y 75%, key 272 down, key 272 up, x 90%, y 10%, key 273 down, key 273 up, wheel -1',
  );
});

test('keys go by position, whatever the host’s layout prints on them', async () => {
  const session = await window.page.context().newCDPSession(window.page);
  const events = await eventsUntil('key 16 up', async () => {
    await window.page.keyboard.press(mod('D'));
    for (const type of ['keyDown', 'keyUp'] as const) {
      await session.send('Input.dispatchKeyEvent', { type, code: 'KeyQ', key: 'a', text: 'a' });
    }
  });
  expect(events.slice(-2)).toEqual(['key 16 down', 'key 16 up']);
});

test('a held key is released when the display loses the focus', async () => {
  await canvas().click();
  const events = await eventsUntil('key 56 up', async () => {
    await window.page.keyboard.down('Alt');
    await window.menu('focus.toolbar');
  });
  await window.page.keyboard.up('Alt');
  expect(events).toEqual(['key 56 down', 'key 56 up']);
});

test('the menu sends Ctrl-Alt-Del and switches consoles', async () => {
  const events = await eventsUntil('key 29 up', () => window.menu('send.ControlLeft+AltLeft+Delete'));
  expect(events.join(', ')).toBe('key 29 down, key 56 down, key 111 down, key 111 up, key 56 up, key 29 up');
  for (const number of [2, 1]) {
    await window.menu(`send.ControlLeft+AltLeft+F${number}`);
    await eventually(() => guest.output('cat /sys/class/tty/tty0/active')).toBe(`tty${number}`);
  }
});

test.for(['fr', 'de', 'uk', 'us'])(
  'pasting as typing gives all of ASCII with the guest’s %s keymap',
  async (keymap) => {
    // The letter at the end would join a tilde that is a dead key.
    const ascii = `${String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index))}n`;
    await guest.output(`keymap ${keymap}`);
    await window.menu(`keymap.${keymap}`);
    await writeClipboard(window, `cat > /tmp/${keymap} <<'END'\n${ascii}\nEND\n`);
    await window.menu('display.paste');
    await eventually(async () => (await guest.run(`cat /tmp/${keymap}`)).output).toBe(ascii);
  },
);

test('pasting as typing keeps its case under Caps Lock, and leaves that on', async () => {
  await guest.output('keymap de');
  await window.menu('keymap.de');
  await canvas().click();
  await window.page.keyboard.press('CapsLock');
  const capsLock = () => window.page.evaluate(() => trente.request('display.capsLock', ['linux']));
  await eventually(capsLock).toMatchObject({ result: true });
  await writeClipboard(window, 'echo Grüße aus ÜBERLINGEN 1! > /tmp/Caps\necho ');
  await window.menu('display.paste');
  const typed = async (file) => Buffer.from((await guest.run(`cat /tmp/${file}`)).output, 'latin1').toString();
  await eventually(() => typed('Caps')).toBe('Grüße aus ÜBERLINGEN 1!');
  await window.page.keyboard.press('KeyA');
  await writeClipboard(window, ' > /tmp/after\n');
  await window.menu('display.paste');
  await eventually(() => typed('after')).toBe('A');
  await window.page.keyboard.press('CapsLock');
});

async function testCardOnQemu(): Promise<() => Promise<Buffer>> {
  const [monitor, dump] = ['monitor', 'screen.ppm'].map((name) => join(scratchFolder(), name));
  const gpu = `virtio-gpu-device,xres=${SIZE.width},yres=${SIZE.height}`;
  const qemu = await bootQemu({ files, args: ['-device', gpu, '-monitor', `unix:${monitor},server,nowait`] });
  await qemu.output('test-card');
  return async () => {
    await connect(monitor).end(`screendump ${dump}\n`).toArray();
    return readFileSync(dump).subarray(`P6\n${SIZE.width} ${SIZE.height}\n255\n`.length);
  };
}

test('a test card on /dev/fb0 shows pixel for pixel as on QEMU, and is saved so', async () => {
  const [onQemu] = await Promise.all([testCardOnQemu(), guest.output('test-card')]);
  const rgb = ({ data }: PNG) => data.filter((_, index) => index % 4 !== 3);
  await eventually(async () => (await onQemu()).equals(rgb(await shown()))).toBe(true);
  const picture = await shown();
  const at = 4 * (200 * SIZE.width + 300);
  expect([...picture.data.subarray(at, at + 3)]).toEqual([300 - 256, 200, 100 ^ 200]);

  const file = join(scratchFolder(), 'screen.png');
  await window.answerFileDialogs(file);
  await window.menu('display.screenshot');
  await eventually(() => existsSync(file) && PNG.sync.read(readFileSync(file)).data.equals(picture.data)).toBe(true);
});

test('the display comes back whole after a reload, and scales by whole numbers or to fit', async () => {
  const before = await shown();
  await window.page.reload();
  await eventually(async () => (await shown()).data.equals(before.data)).toBe(true);
  await window.resize(1800, 1150);
  await window.menu('layout.display');
  await window.menu('scaling.whole');
  await eventually(() => canvas().boundingBox()).toMatchObject({ width: 2 * SIZE.width, height: 2 * SIZE.height });
  const doubled = await shown();
  const pixel = ({ data, width }: PNG, x: number, y: number) => data.readUInt32BE(4 * (y * width + x));
  expect([0, 1, 2, 3].map((x) => pixel(doubled, 200 + x, 101))).toEqual(
    [0, 0, 1, 1].map((x) => pixel(before, 100 + x, 50)),
  );
  await window.menu('scaling.fit');
  const room = (await window.page.getByRole('application').boundingBox())!;
  await eventually(async () => (await canvas().boundingBox())!.height).toBeCloseTo(room.height, 0);
});
