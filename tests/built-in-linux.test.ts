import { beforeAll, describe, expect, test, vi } from 'vitest';
import { powerOffMessage, terminalSizeMessage } from '../host/guest';
import { spawnHatari } from './harness/emulators';
import { bootLinux, bootQemu, initrdWith, startUpScript, type WorkerGuest } from './support';

const SCREEN = { width: 640, height: 480 };
const PATIENTLY = { timeout: 120_000, interval: 100 };
/** From linux/input-event-codes.h. */
const KEY = { ESC: 1, Q: 16, W: 17, ENTER: 28 };

describe('the built-in Linux', () => {
  let guest: WorkerGuest;
  beforeAll(async () => void (guest = await bootLinux({ display: SCREEN })));

  const press = (...codes) =>
    guest.machine.request(
      'keys',
      codes.flatMap((code) => [true, false].map((down) => ({ code, down }))),
    );
  const eventually = (command) => vi.waitFor(() => guest.output(command), PATIENTLY);

  /** The area of the screen that is black, where the screen is 2.6 high. */
  async function blackArea() {
    const { pixels } = await guest.machine.request('screenshot');
    let black = 0;
    for (let at = 0; at < pixels.length; at += 4) if (pixels[at] + pixels[at + 1] + pixels[at + 2] === 0) black++;
    return black * (2.6 / SCREEN.height) ** 2;
  }

  test('welcomes root, and has the tools that the manual names', async () => {
    expect(guest.text).toContain('Run mandelbrot');
    expect(await guest.output('whoami')).toBe('root');
    const tools = 'vi top lua wget httpd telnetd nc rx mkswap swapon passwd keymap await-network';
    expect(await guest.output(`for tool in ${tools}; do which $tool >/dev/null || echo $tool; done`)).toBe('');
  });

  test('its shell has job control', async () => {
    guest.type("sh -c 'echo is''up; exec cat'\n");
    await guest.expect('isup');
    guest.type('\x1a');
    await guest.expect('Stopped');
    await guest.output('kill -9 %1');
  });

  test("learns the terminal's size", async () => {
    await guest.machine.tellAgent(terminalSizeMessage({ columns: 132, rows: 43 }));
    await eventually('[ "$(stty size)" = "43 132" ]');
  });

  test('has a shell on the display, whose keyboard follows the chosen layout', async () => {
    await guest.output('keymap fr; printf "#!/bin/sh\\ntty >/tmp/typed" >/bin/az; chmod +x /bin/az');
    await press(KEY.Q, KEY.W, KEY.ENTER);
    expect(await eventually('grep . /tmp/typed')).toBe('/dev/tty1');
  });

  test('mandelbrot draws the set, zooms on a click, and gives the console back', async () => {
    guest.type('mandelbrot\n');
    // The set's area is 1.507. Points that escape late add a little to it.
    await vi.waitFor(async () => expect(await blackArea()).toBeCloseTo(1.55, 1), PATIENTLY);
    // Twice the size, around the middle: most of four times the area is still on the screen.
    for (const buttons of [0, 1, 0]) await guest.machine.request('pointer', { x: 0.5, y: 0.5, buttons });
    await vi.waitFor(async () => expect(await blackArea()).toBeGreaterThan(4), PATIENTLY);
    await press(KEY.ESC);
    await guest.expectPrompt();
    await vi.waitFor(async () => expect(await blackArea()).toBeGreaterThan(8), PATIENTLY);
  });

  test('shuts down when the host asks', async () => {
    await guest.machine.tellAgent(powerOffMessage());
    expect(await guest.machine.ended).toEqual({ reason: 'powered-off' });
  });
});

describe('the same kernel and initrd', () => {
  test('run on QEMU, as a 68040', async () => {
    expect(await (await bootQemu()).output('grep CPU: /proc/cpuinfo')).toMatch(/68040$/);
  });

  test('run on Hatari, as a 68030 in an Atari', async ({ onTestFinished }) => {
    const hatari = await spawnHatari(
      await initrdWith([startUpScript('cat /proc/hardware /proc/cpuinfo >/dev/nfcon0')]),
    );
    onTestFinished(() => hatari.close());
    await hatari.expect(/Model:\s+Atari[^]*CPU:\s+68030/);
    await hatari.expectPrompt();
  });
});
