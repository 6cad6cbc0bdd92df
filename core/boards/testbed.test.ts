import { describe, expect, test, vi } from 'vitest';
import type { Sequencer } from '../cpu/sequencer';
import { Inspector } from '../debug/inspector';
import { bigEndian, swapBytes } from '../devices/bits';
import type { CompilingEngine } from '../jit/compiling-engine';
import { BUS_ERROR } from '../memory/system-bus';
import { LINUX_LIKE_KERNEL } from '../testing/elf-file';
import { Rig, type RigOptions, TestBoard } from '../testing/rig';
import { AT, COUNTER, PAINTED_BYTES } from './testing';
import { REGISTERS } from './testing/console-card';
import { CARD_BUFFER, SCREEN, VIDEO } from './testing/memories';

vi.mock('./registry', async (original) => ({ ...(await original()), testbed: await import('./testing') }));

const TESTBED = { board: 'testbed', display: SCREEN, boot: {} } as RigOptions;
const RAM = 0xfff0_0000;
const LOOP_INSTRUCTIONS = 6;

/** Runs the board's firmware, which adds one to each pixel of the first rows in turn. */
class Painter extends TestBoard {
  readonly processor = this.machine.processor as Sequencer;

  constructor(engine: 'jit' | 'interpreter', options: RigOptions = {}) {
    super({ ...TESTBED, ...options }, engine);
  }

  get count() {
    return this.ram.read(COUNTER - RAM, 4);
  }

  /** The values that the painted pixels have. */
  get greys() {
    return [...new Set(this.machine.map.region('video').contents.readBytes(0, PAINTED_BYTES))];
  }

  paint(coats: number) {
    this.processor.holdAt = this.processor.instructions + coats * PAINTED_BYTES * LOOP_INSTRUCTIONS;
    while (!this.processor.held) expect(this.machine.runSlice().kind).toBe('running');
    return this.greys;
  }

  mask(written: number, read = 0xff) {
    this.machine.bus.write(REGISTERS, 4, written);
    this.machine.bus.write(REGISTERS + 4, 4, read);
    return this;
  }
}

describe('on a board with ROM at 0, video RAM, and RAM up to the last address', () => {
  test('code in ROM is compiled, and draws without leaving compiled code', () => {
    const painter = new Painter('jit');
    const { statistics } = painter.processor.engine as CompilingEngine;
    const handedOver = () => statistics.fallbacks.find(([name]) => name === 'ADDQ')?.[1] ?? 0;
    painter.paint(1);
    expect(statistics.compiledInstructions).toBeGreaterThanOrEqual(LOOP_INSTRUCTIONS);
    const cost = (mask: number) => -handedOver() + (painter.mask(mask).paint(1), handedOver());
    const [plain, masked, plainAgain] = [0xff, 0x0f, 0xff].map(cost);
    // The stepper runs the last instructions before each event, and leaves the last page to the interpreter.
    expect(Math.max(plain, plainAgain)).toBeLessThan(PAINTED_BYTES / 100);
    expect(masked).toBeGreaterThanOrEqual(PAINTED_BYTES);
  });

  test('plane masks take effect at once, and both engines end alike', () => {
    const hashes = (['interpreter', 'jit'] as const).map((engine) => {
      const painter = new Painter(engine);
      expect(painter.paint(3)).toEqual([0b011]);
      expect(painter.mask(0b100).paint(1)).toEqual([0b111]);
      expect(painter.mask(0xff, 0b001).paint(1)).toEqual([0b010]);
      expect(painter.mask(0xff).paint(1)).toEqual([0b011]);
      expect(painter.count).toBe(6 * PAINTED_BYTES);
      return painter.hash;
    });
    expect(hashes[0]).toBe(hashes[1]);
  });

  test.each([{ timing: 'accurate' }, { cpu: '68040', fpu: '68040' }] as const)('it runs with %o', (options) => {
    expect(new Painter('jit', options).paint(1)).toEqual([1]);
  });

  test('a saved state holds the pixels, the masks and the ROM, and drops the code of the ROM that it replaces', () => {
    const original = new Painter('jit');
    original.paint(3);
    original.mask(0b100);
    const spinning = Uint8Array.from([0, 8, 0x60fe_0000].flatMap((long) => bigEndian(4, long)));
    const copy = new Painter('jit', { boot: { rom: spinning } });
    expect(copy.paint(1)).toEqual([0]);
    copy.become(original);
    expect([original.paint(1), copy.paint(1)]).toEqual([[0b111], [0b111]]);
    expect(copy.hash).toBe(original.hash);
  });

  test('a debugger sees every memory, and writes to all but ROM', () => {
    const inspector = new Inspector(new Painter('interpreter').machine);
    expect(inspector.codeAround(8, 1)[0].words).toBe('52b8 fffc');
    const places = [8, VIDEO, CARD_BUFFER, 0xffff_ffff, AT.TTY];
    expect(places.map((place) => inspector.write(place, Uint8Array.of(7), 'physical'))).toEqual([
      false,
      true,
      true,
      true,
      false,
    ]);
    expect(places.flatMap((place) => inspector.read(place, 1, 'physical'))).toEqual([0x52, 7, 7, 7, undefined]);
  });

  test('a write to ROM does nothing, and between the memories nothing answers', () => {
    const rig = new Rig(TESTBED);
    expect([rig.write(8, 0), rig.read(8)]).toEqual([true, 0x52b8_fffc]);
    expect([0x10_0000, RAM - 4, 0xffff_fffe].map((address) => rig.read(address))).toEqual(Array(3).fill(BUS_ERROR));
  });

  test('the board supplies the screen and a relative mouse', () => {
    const rig = new Rig(TESTBED);
    const display = rig.machine.display!;
    display.takeChanges();
    rig.write(VIDEO + 3 * SCREEN.width + 1, 0x80, 1);
    expect(display.takeChanges().rectangles).toEqual([{ x: 0, y: 3, width: SCREEN.width, height: 1 }]);
    expect([...display.readPixels({ x: 1, y: 3, width: 1, height: 1 })]).toEqual([0x80, 0x80, 0x80, 0xff]);
    for (const x of [5, -2]) rig.machine.input({ kind: 'move-by', x, y: 4 });
    expect([rig.read(REGISTERS + 8), rig.read(REGISTERS + 12)]).toEqual([3, 8]);
  });

  test('virtio fills the last bytes of RAM, and shares its level with a LANCE that sees only its buffer', () => {
    const rig = new Rig(TESTBED);
    const setLittle = (address: number, value: number) => rig.write(address, swapBytes(value, 4));
    const [descriptors, available, used, room] = [0, 0x80, 0x100, 0xff8].map((offset) => 0xffff_f000 + offset);
    const steps = [
      [0x70, 3],
      [0x24, 1],
      [0x20, 1],
      [0x70, 11],
      [0x38, 8],
      [0x80, descriptors],
      [0x90, available],
      [0xa0, used],
      [0x44, 1],
      [0x70, 15],
    ];
    for (const [offset, value] of steps) setLittle(AT.VIRTIO + offset, value);
    [room, 0, 8, 2].forEach((long, index) => setLittle(descriptors + 4 * index, long));
    setLittle(available, 1 << 16);
    setLittle(AT.VIRTIO + 0x50, 0);
    rig.wait(1e6);
    expect([swapBytes(rig.read(used + 8), 4), rig.level]).toEqual([8, 5]);
    expect(rig.read(COUNTER)).not.toBe(0);

    const [INIT_WITH_INTERRUPT, INIT_DONE, PROMISCUOUS] = [0x41, 0x100, 0x8000];
    rig.write(CARD_BUFFER, PROMISCUOUS, 2);
    rig.write(AT.LANCE, INIT_WITH_INTERRUPT, 2);
    rig.wait(1e6);
    expect(rig.machine.inspect().lance).toMatchObject({ mode: PROMISCUOUS });
    setLittle(AT.VIRTIO + 0x64, 1);
    expect(rig.level).toBe(5);
    rig.write(AT.LANCE, INIT_DONE, 2);
    expect(rig.level).toBe(0);
  });

  test('a kernel, its boot information and its initrd are loaded from the start of RAM', () => {
    const rig = new Rig({ ...TESTBED, boot: { kernel: LINUX_LIKE_KERNEL, initrd: Uint8Array.of(1, 2, 3, 4) } });
    expect(rig.processor.start).toEqual({ pc: RAM + 0x1000, stackPointer: 0xffff_f000 });
    expect([rig.read(RAM + 0x1000, 2), rig.read(0xffff_f000)]).toEqual([0x60fe, 0x0102_0304]);
    const records = Buffer.from(rig.ram.readBytes(0x1008, 0x100)).toString('hex');
    expect(records).toContain('0005000c' + 'fff00000' + '00100000');
    expect(records).toContain('0006000c' + 'fffff000' + '00000004');
  });

  test.each([
    { wrong: { memory: 0x11_0000 }, cause: 'a multiple of 256 KiB' },
    { wrong: { display: { width: 800, height: 600 } }, cause: 'can be only 640×480, not 800×600' },
  ])('its description refuses $wrong', ({ wrong, cause }) => {
    expect(() => new Rig({ ...TESTBED, ...wrong })).toThrow(cause);
  });
});
