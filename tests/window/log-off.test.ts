import { once } from 'node:events';
import { expect } from 'vitest';
import { createKeeper, keep, kept } from '../harness/keeper';
import { openWindow, test } from './support';

test('a log-off from Windows waits while the machines are suspended, and they resume at the next launch', async () => {
  const { folder, disk, settings } = await createKeeper();
  const keeper = { ...settings, kernel: `${folder}/keeper`, disks: [{ path: disk }] };
  const window = await openWindow({ machines: { keeper }, view: { selected: 'keeper' } });
  await window.menu('power.start');
  await window.expectState('Running');
  await keep(window.console('keeper'), 'k');

  const exited = once(window.app.process(), 'exit');
  const delayed = await window.app.evaluate(({ BrowserWindow }) => {
    let prevented = false;
    BrowserWindow.getAllWindows()[0].emit('query-session-end', { preventDefault: () => (prevented = true) });
    return prevented;
  });
  expect(delayed).toBe(true);
  expect(await exited).toEqual([0, null]);

  const again = await openWindow({ home: window.home });
  await again.expectState('Running');
  expect(await kept(again.console('keeper'))).toBe('k');
});
