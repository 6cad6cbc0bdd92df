import { describe, expect, test } from 'vitest';
import { BUS_ERROR } from '../../memory/system-bus';
import { FakeDisk, FakeHostClock } from '../../testing/fake-backends';
import { PCC, ScsiDriver, enableInterrupts, setPcc } from '../../testing/mvme147-drivers';
import { Rig, type RigOptions } from '../../testing/rig';

const TICK = 10e6;

function start(options: RigOptions = {}) {
  const rig = new Rig({ board: 'mvme147', ...options });
  enableInterrupts(rig);
  return rig;
}

/** 100 interrupts a second, as both kernels set it. */
function startTimer(rig: Rig, timer = 0) {
  rig.write(PCC + 0x10 + 4 * timer, 0x1_0000 - 1600, 2);
  setPcc(rig, 0x19 + 2 * timer, 7);
  setPcc(rig, 0x18 + 2 * timer, 0x8d);
}

describe('the PCC’s interrupts', () => {
  test('come at the level that each source is given, with the base plus the source as the vector', () => {
    const rig = start();
    setPcc(rig, 0x2c, 0x0b);
    expect([rig.level, rig.acknowledge(), rig.read(PCC + 0x2c, 1)]).toEqual([3, 0x4a, 0x8b]);
    setPcc(rig, 0x2d, 0x9f);
    setPcc(rig, 0x2e, 0x0e);
    expect([rig.level, rig.acknowledge()]).toEqual([6, 0x9b]);
    setPcc(rig, 0x2e, 0x06);
    expect(rig.level).toBe(3);
    setPcc(rig, 0x27, 0);
    expect(rig.level).toBe(0);
  });
});

describe('the tick timers', () => {
  test.each([0, 1])('timer %d counts at 160 kHz, interrupts, reloads and counts its overflows', (timer) => {
    const rig = start();
    startTimer(rig, timer);
    rig.wait(TICK - 20);
    expect([rig.level, rig.read(PCC + 0x12 + 4 * timer, 2)]).toEqual([0, 0xffff]);
    rig.wait(2 * TICK + 62_520);
    expect([rig.level, rig.acknowledge()]).toEqual([5, 0x48 + timer]);
    expect([rig.read(PCC + 0x12 + 4 * timer, 2), rig.read(PCC + 0x19 + 2 * timer, 1)]).toEqual([0x1_0000 - 1590, 0x33]);
  });

  test('an acknowledgement clears the interrupt and the overflows, and keeps the beat', () => {
    const rig = start();
    startTimer(rig);
    rig.wait(TICK + 3000);
    setPcc(rig, 0x19, 7);
    setPcc(rig, 0x18, 0x8d);
    expect([rig.level, rig.read(PCC + 0x19, 1)]).toEqual([0, 3]);
    rig.wait(TICK - 3000);
    expect(rig.level).toBe(5);
  });

  test('hold their count without bit 1, and take the preload without bit 0', () => {
    const rig = start();
    setPcc(rig, 0x19, 7);
    rig.wait(1e6);
    setPcc(rig, 0x19, 1);
    rig.wait(1e6);
    expect(rig.read(PCC + 0x12, 2)).toBe(160);
    setPcc(rig, 0x19, 0);
    expect(rig.read(PCC + 0x12, 2)).toBe(0);
  });

  test('make up, one interrupt each, for the ticks that a late host missed', () => {
    const clock = new FakeHostClock();
    const rig = start({ backends: { clock } });
    rig.machine.runSlice(0.01);
    startTimer(rig);
    clock.nanoseconds += 20.5 * TICK;
    let ticks = 0;
    while (rig.machine.guestNanoseconds < 30.5 * TICK) {
      rig.machine.runSlice(0.1);
      if (rig.level === 5) ticks++;
      setPcc(rig, 0x18, 0x8d);
    }
    expect(ticks).toBe(30);
  });
});

describe('the watchdog', () => {
  test('resets the board after its limit of timer 1’s overflows, unless it is cleared', () => {
    const rig = start();
    startTimer(rig);
    setPcc(rig, 0x1d, 0xa5);
    expect(rig.wait(9.5 * TICK).kind).toBe('running');
    setPcc(rig, 0x1d, 0xa7);
    expect([rig.wait(9 * TICK).kind, rig.wait(TICK).kind]).toEqual(['running', 'reset']);
  });
});

describe('DMA', () => {
  const READ_TWO = [0x08, 0, 0, 0, 2, 0];

  function startDisk() {
    const disk = new FakeDisk();
    const rig = start({ disks: [disk] });
    return { rig, disk, scsi: new ScsiDriver(rig).reset() };
  }

  test('may be started after the chip, and interrupts when its count is done', () => {
    const { rig, disk, scsi } = startDisk();
    setPcc(rig, 0x20, 0x8a);
    scsi.begin(0, READ_TWO, 1024);
    expect(scsi.interrupt()).toBeUndefined();
    scsi.startDma(0x2001, 1024, 1);
    expect([scsi.interrupt(), rig.read(PCC + 0x21, 1), rig.acknowledge(), rig.read(PCC + 4)]).toEqual([
      0x16, 0x81, 0x46, 0x2401,
    ]);
    expect(rig.ram.readBytes(0x2001, 1024)).toEqual(disk.bytes.subarray(0, 1024));
  });

  test('walks a table', () => {
    const { rig, disk, scsi } = startDisk();
    [0x5000, 0x8000_0018, 0, 0x8000_0000, 0x3000, 1000].forEach((long, index) =>
      rig.ram.write(0x1000 + 4 * index, 4, long),
    );
    rig.write(PCC, 0x1000);
    setPcc(rig, 0x21, 3);
    scsi.begin(0, READ_TWO, 1024);
    expect([scsi.interrupt(), rig.read(PCC + 0x21, 1)]).toEqual([0x16, 0x83]);
    expect([...rig.ram.readBytes(0x5000, 24), ...rig.ram.readBytes(0x3000, 1000)]).toEqual([
      ...disk.bytes.subarray(0, 1024),
    ]);
  });

  test('reports a bus error where RAM ends, in the data or in the table', () => {
    const { rig, scsi } = startDisk();
    scsi.startDma(rig.ram.size - 100, 1024, 1);
    scsi.begin(0, READ_TWO, 1024);
    expect([scsi.interrupt(), rig.read(PCC + 0x21, 1), scsi.count]).toEqual([undefined, 0x91, 924]);
    rig.write(PCC, rig.ram.size);
    scsi.startDma(0, 0, 3);
    expect(rig.read(PCC + 0x21, 1)).toBe(0x8b);
  });
});

describe('the rest of the board', () => {
  test.each([0x0010_0000, 0x0100_0000, 0xf000_0000, 0xff7f_fffc, 0xfffe_0800, 0xffff_0000])(
    'has nothing at %d',
    (address) => {
      expect(start().read(address)).toBe(BUS_ERROR);
    },
  );

  test('the VMEchip is the system controller, keeps its registers and can reset the crate', () => {
    const rig = start();
    rig.write(0xfffe_200b, 0xa5, 1);
    expect([rig.read(0xfffe_2001, 1), rig.read(0xfffe_200a, 2)]).toEqual([1, 0xa5]);
    rig.write(0xfffe_2001, 2, 1);
    expect(rig.wait().kind).toBe('reset');
  });
});
