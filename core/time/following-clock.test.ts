import { describe, expect, test } from 'vitest';
import { FakeHostClock } from '../testing/fake-backends';
import { Rig } from '../testing/rig';

const DATE = 0xff00_7000;
const TICK = 10e6;

/** A busy machine on a host that takes so many nanoseconds over an instruction. */
function start(instructionTime: number, board: 'virt' | 'mvme147' = 'virt') {
  const clock = Object.assign(new FakeHostClock(), { step: 100 });
  const rig = new Rig({ board, backends: { clock } });
  const { machine, processor } = rig;
  processor.run = (count) => {
    processor.instructions += count;
    clock.nanoseconds += count * instructionTime;
  };
  const began = clock.nanoseconds;
  const behind = () => (clock.nanoseconds - began - machine.guestNanoseconds) / 1e6;
  const runFor = (milliseconds: number, afterSlice = () => {}) => {
    for (const end = clock.nanoseconds + milliseconds * 1e6; clock.nanoseconds < end; afterSlice()) machine.runSlice(1);
  };
  machine.runSlice(1);
  return { clock, rig, machine, processor, behind, runFor };
}

describe('after a stall of the host', () => {
  test('the processor does as much between two ticks as one at 25 MHz, and guest time soon catches up', () => {
    const { clock, machine, processor, behind, runFor } = start(10);
    const [time, instructions] = [machine.guestNanoseconds, processor.instructions];
    clock.nanoseconds += 300e6;
    runFor(110, () => {
      const ticks = Math.floor((machine.guestNanoseconds - time) / TICK);
      expect(processor.instructions - instructions).toBeGreaterThanOrEqual(ticks * 62_500);
    });
    expect(behind()).toBeCloseTo(0, 1);
  });

  test('an alarm rings on time, while guest time catches up', () => {
    const { clock, rig, machine, processor, runFor } = start(10);
    const due = machine.guestNanoseconds + 25e6;
    rig.write(0xff00_5010, 1);
    rig.write(0xff00_6010, 1);
    rig.write(0xff00_6008, due);
    let rang = NaN;
    processor.setInterruptLevel = () => void (rang = machine.guestNanoseconds);
    clock.nanoseconds += 300e6;
    runFor(40);
    expect((rang - due) / 1e6).toBeCloseTo(0, 1);
  });

  test('a delay loop, which takes the host no time, still runs at the board’s limit', () => {
    const { clock, machine, processor, runFor } = start(0, 'mvme147');
    clock.nanoseconds += 300e6;
    machine.runSlice(1);
    const [time, instructions] = [machine.guestNanoseconds, processor.instructions];
    runFor(10);
    expect((processor.instructions - instructions) / (machine.guestNanoseconds - time)).toBeCloseTo(1, 1);
  });

  test('an idle machine catches up at once', () => {
    const { clock, machine, processor, behind } = start(10);
    clock.nanoseconds += 300e6;
    machine.runSlice(1);
    expect(behind()).toBeGreaterThan(250);
    processor.idle = true;
    machine.runSlice(1);
    expect(behind()).toBeCloseTo(0, 1);
  });

  test('the date never goes back, and ends as the host’s', () => {
    const { clock, rig, runFor } = start(10);
    const dates: number[] = [];
    clock.nanoseconds += 600e6;
    runFor(220, () => void dates.push((rig.read(DATE) + rig.read(DATE + 4) * 2 ** 32) / 1e6));
    expect(dates).toEqual([...dates].sort((a, b) => a - b));
    expect(Math.abs(dates.at(-1)! - clock.dateMilliseconds())).toBeLessThan(5);
  });

  test('a pause costs guest time its own length, and no more', () => {
    const { clock, machine, behind, runFor } = start(10);
    clock.nanoseconds += 300e6;
    machine.pause();
    clock.nanoseconds += 5000e6;
    runFor(110);
    expect(behind()).toBeCloseTo(5000, 1);
  });

  test('of an hour, a busy machine is at most a second behind', () => {
    const { clock, machine, behind } = start(10);
    clock.nanoseconds += 3600e9;
    machine.runSlice(1);
    expect(behind()).toBeLessThanOrEqual(1000);
  });
});

test('on a host that is always slow, guest time keeps the wall clock’s rate, and slices keep their length', () => {
  const { clock, machine, behind, runFor } = start(2000);
  runFor(5000);
  expect(behind()).toBeCloseTo(1000, 0);
  const began = clock.nanoseconds;
  machine.runSlice(4);
  expect((clock.nanoseconds - began) / 1e6).toBeCloseTo(4, 0);
});
