import { describe, expect, test } from 'vitest';
import { Rig } from '../testing/rig';

describe('a machine', () => {
  test.each([
    { command: 1, end: { kind: 'reset' } },
    { command: 2, end: { kind: 'powered-off' } },
    { command: 3, end: { kind: 'halted', message: 'The guest reported a kernel panic.' } },
  ])('ends as $end.kind on the power controller’s command, until it is reset', ({ command, end }) => {
    const rig = new Rig();
    rig.write(0xff00_9004, command);
    expect([rig.wait(1e6), rig.wait(1e6), rig.machine.guestNanoseconds]).toEqual([end, end, 0]);
    rig.machine.reset();
    expect(rig.wait(1e6)).toEqual({ kind: 'running' });
  });

  test('reports a double bus fault with its PC and fault address', () => {
    const rig = new Rig();
    rig.processor.doubleFault = { pc: 0x1234, address: 0xdead_beef };
    expect(rig.wait()).toEqual({
      kind: 'halted',
      message: expect.stringContaining('PC $00001234, fault address $deadbeef'),
    });
  });

  test('has a hash that tells a byte of RAM, a register and the time', () => {
    const rig = new Rig();
    const changes = [
      () => {},
      () => rig.ram.write(0xf_ffff, 1, 1),
      () => rig.write(0xff00_0010, 1),
      () => rig.wait(20),
    ];
    expect(rig.hash).toBe(new Rig().hash);
    expect(new Set(changes.map((change) => (change(), rig.hash))).size).toBe(4);
  });

  test.each([
    { change: { pic1: { levels: 0 } }, cause: 'pic1.enabled is missing' },
    { change: { pic1: { levels: -1, enabled: 0 } }, cause: 'pic1.levels must be a whole number from 0 to 4294967295' },
    { change: { control: { command: 'dance' } }, cause: 'control.command must be one of' },
    { change: { control: [] }, cause: 'control must be a record' },
    { change: { toaster: {} }, cause: 'machine has no field "toaster"' },
  ])('refuses a state in which $cause, and stays as it was', ({ change, cause }) => {
    const rig = new Rig();
    const state = rig.machine.save();
    rig.wait(1e6);
    const before = rig.hash;
    expect(() => rig.machine.load({ ...state, ...change } as never)).toThrow(cause);
    expect(rig.hash).toBe(before);
  });
});
