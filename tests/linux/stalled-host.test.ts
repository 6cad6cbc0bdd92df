import { expect, test } from 'vitest';
import { Debugger, NO_TRAPS } from '../../core/debug/debugger';
import { Machine } from '../../core/machine';
import { FakeHostClock, FakeSerial } from '../../core/testing/fake-backends';
import { readBootFiles } from '../../host/worker/boot-files';
import { linuxConfig } from '../harness/emulators';

/** Linux publishes a zone's lists of free pages before it has set them up. A tick in between frees a page, and panics. */
test('Linux boots wherever in setup_zone_pageset the host stalls', async () => {
  const { hardware, boot: files } = await linuxConfig({ memory: '16M' });
  const clock = new FakeHostClock();
  const machine = new Machine({
    hardware,
    boot: await readBootFiles(files, hardware.memory),
    engine: 'interpreter',
    backends: { disks: [], serial: [new FakeSerial()], clock },
  });
  machine.reset();
  const debug = new Debugger(machine);
  const { inspector } = debug;
  const place = () => inspector.symbols.name(inspector.cpu.pc >>> 0);
  const runToStop = () => {
    do machine.runSlice();
    while (!debug.takeStop());
  };
  const runTo = (...names: string[]) => {
    debug.setTraps({ ...NO_TRAPS, breakpoints: names.map((name) => inspector.addressOf(name)) });
    runToStop();
    return place();
  };

  runTo('setup_zone_pageset');
  const [state, ram] = [machine.save(), machine.ram.readBytes(0, hardware.memory)];
  runTo('zone_set_pageset_high_and_batch');
  const end = machine.processor.instructions;
  debug.setTraps(NO_TRAPS);

  const fatal = [];
  for (let before = 40; before <= 400; before += 40) {
    machine.ram.writeBytes(0, ram);
    machine.load(state);
    while (machine.processor.instructions < end - before) {
      debug.step(false, false);
      runToStop();
    }
    const stalledAt = place();
    clock.nanoseconds += 200e6;
    if (runTo('calibrate_delay', 'die_if_kernel') !== 'calibrate_delay') fatal.push(stalledAt);
  }
  expect(fatal).toEqual([]);
});
