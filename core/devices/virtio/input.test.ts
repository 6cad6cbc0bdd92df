import { describe, expect, test } from 'vitest';
import { Rig } from '../../testing/rig';
import { VirtioDriver } from '../../testing/virtio-driver';

/** The codes are those of Linux's input-event-codes.h. */
const [SYN, KEY, REL, ABS] = [0, 1, 2, 3];
const [KEY_A, KEY_LEFTSHIFT, BTN_LEFT, REL_WHEEL] = [30, 42, 0x110, 8];
const [LED, LED_NUML, LED_CAPSL] = [0x11, 0, 1];
const REPORT = [SYN, 0, 0];

function start() {
  const rig = new Rig({ display: { width: 640, height: 480 } });
  const [keyboard, tablet] = [0, 1].map((nth) =>
    new VirtioDriver(rig, 18, { nth, memory: 0x1_0000 << (2 * nth) }).start(),
  );
  return { machine: rig.machine, keyboard, tablet };
}

function events(driver: VirtioDriver, count: number) {
  return Array.from({ length: count }, () => {
    const event = driver.request(0, 8);
    return event && [event.readUInt16LE(), event.readUInt16LE(2), event.readInt32LE(4)];
  });
}

function query(driver: VirtioDriver, select: number, subselect: number) {
  driver.rig.write(driver.base + 0x100, select, 1);
  driver.rig.write(driver.base + 0x101, subselect, 1);
  const config = driver.config(136);
  return config.subarray(8, 8 + config[2]);
}

describe('the keyboard and tablet (virtio 1.2, 5.8)', () => {
  test('describe themselves', () => {
    const { keyboard, tablet } = start();
    expect(query(keyboard, 1, 0).toString()).toBe('Trente keyboard');
    expect(query(keyboard, 0x11, KEY)[KEY_A >> 3] & (1 << (KEY_A & 7))).not.toBe(0);
    expect(query(keyboard, 0x11, ABS)).toHaveLength(0);
    expect([...query(tablet, 0x11, ABS)]).toEqual([0b11]);
    expect(query(tablet, 0x12, 1).readUInt32LE(4)).toBe(0x7fff);
  });

  test('report a key once however the host repeats it', () => {
    const { machine, keyboard } = start();
    for (const down of [true, true, false]) machine.input({ kind: 'key', code: KEY_A, down });
    expect(events(keyboard, 5)).toEqual([[KEY, KEY_A, 1], REPORT, [KEY, KEY_A, 0], REPORT, undefined]);
  });

  test('report only the last of the moves that wait, within the screen, and keep clicks in their place', () => {
    const { machine, tablet } = start();
    machine.input({ kind: 'move', x: 0.25, y: 0.25 });
    machine.input({ kind: 'move', x: 7, y: NaN });
    machine.input({ kind: 'button', button: 'left', down: true });
    machine.input({ kind: 'wheel', notches: -2 });
    expect(events(tablet, 7)).toEqual([
      [ABS, 0, 0x7fff],
      [ABS, 1, 0],
      REPORT,
      [KEY, BTN_LEFT, 1],
      REPORT,
      [REL, REL_WHEEL, -2],
      REPORT,
    ]);
  });

  test('refuse events once too many wait, but always let go of what is held', () => {
    const { machine, keyboard } = start();
    machine.input({ kind: 'key', code: KEY_LEFTSHIFT, down: true });
    let taken = 0;
    while (taken < 10_000 && machine.input({ kind: 'key', code: KEY_A, down: taken % 2 === 0 })) taken++;
    expect(taken).toBeLessThan(1000);
    expect(machine.input({ kind: 'release-all' })).toBe(true);
    expect(events(keyboard, 2 * taken + 5).slice(-3)).toContainEqual([KEY, KEY_LEFTSHIFT, 0]);
  });

  test('ignore relative motion', () => {
    const { machine, tablet } = start();
    expect(machine.input({ kind: 'move-by', x: 1, y: 1 })).toBe(true);
    expect(events(tablet, 1)).toEqual([undefined]);
  });

  test('keep the Caps Lock lamp, which a state that does not name it has off', () => {
    const { machine, keyboard } = start();
    const light = (lamp: number, on: number) => (keyboard.request(1, [LED, 0, lamp, 0, on, 0, 0, 0]), machine.capsLock);
    const dark = machine.save();
    expect(dark.keyboard).not.toHaveProperty('capsLock');
    expect([light(LED_NUML, 1), light(LED_CAPSL, 1), light(LED_CAPSL, 0), light(LED_CAPSL, 1)]).toEqual([
      false,
      true,
      false,
      true,
    ]);
    const lit = machine.save();
    expect([dark, lit].map((state) => (machine.load(state), machine.capsLock))).toEqual([false, true]);
  });

  test('are absent from a machine with no display', () => {
    expect(new Rig().machine.input({ kind: 'key', code: KEY_A, down: true })).toBe(false);
  });
});
