import { expect } from 'vitest';
import { compileBareMetal } from '../support';
import { stopAtPageFault } from '../tools/screenshots/page-fault';
import { eventually, LEAN_LINUX, openWindow, test } from './support';

test('the inspector stops Linux at a page fault, shows the search that failed, steps, and lets it run on', async () => {
  const window = await openWindow({ machines: { linux: { name: 'Linux', ...LEAN_LINUX } } });
  const guest = await window.boot('linux');
  await stopAtPageFault(window, guest);
  const panel = window.page.getByRole('region', { name: 'Inspector' });
  const show = (view: string) => panel.getByText(view, { exact: true }).click();
  const text = () => panel.innerText();

  await window.expectState('Paused');
  const search = await panel.getByRole('list', { name: 'Table search' }).innerText();
  expect(search).toMatch(/^CRP[^]*Table A, entry \d+[^]*Fault\. The (descriptor is invalid|page is write-protected)/);
  // Linux's TC is $82C07760.
  expect(await text()).toContain('Pages of 4 KiB, indexes of 7 + 7 + 6 bits');
  await panel.getByText('The 22 ATC entries').click();
  expect(await panel.getByRole('table', { name: 'ATC entries' }).getByRole('row').count()).toBe(23);
  await show('Map of this address space');
  await eventually(() => panel.getByRole('table', { name: 'Address map' }).innerText()).toMatch(
    /^[\da-f]{8}\s+[\da-f]{8}\s+\d+ KiB/m,
  );

  await show('Code');
  await eventually(() => panel.locator('[aria-current=true]').innerText()).toMatch(/^buserr:\s+\w{8}\s+clr\.l -\(sp\)/);
  await panel.getByRole('button', { name: 'Step into' }).click();
  await eventually(() => panel.locator('mark').count()).toBeGreaterThanOrEqual(2);
  await eventually(text).toContain('buserr+$2');

  await show('Memory');
  await panel.getByRole('textbox', { name: 'Address of the memory' }).fill('linux_banner');
  await window.page.keyboard.press('Enter');
  await eventually(text).toContain('Linux.version.6.');
  await panel.getByRole('textbox', { name: 'Address of the memory' }).fill('<b>x');
  await window.page.keyboard.press('Enter');
  await eventually(text).toContain('"<b>x" is no symbol');

  await show('Exceptions');
  await eventually(text).toMatch(/Bus error or page fault at instruction \S+\s+Format\s+\$[ab],/);
  await show('Devices');
  await eventually(text).toMatch(/\btimer\b/);

  await panel.getByRole('button', { name: 'Close the panel' }).click();
  await window.menu('power.start');
  await guest.expect('m68k');
});

test('the inspector is current after a load, and remembers its breakpoints and addresses', async () => {
  const kernel = await compileBareMetal('count: addq.l #1,%d7\nagain: bra count');
  const window = await openWindow({ machines: { counter: { kernel, memory: '1M', display: false } } });
  const panel = window.page.getByRole('region', { name: 'Inspector' });
  const show = (view: string) => panel.getByText(view, { exact: true }).click();
  const address = (name: string) => panel.getByRole('textbox', { name });
  const registers = () => panel.getByRole('list', { name: 'Registers' }).innerText();
  await window.menu('power.start');
  await window.menu('power.pause');
  await window.menu('panel.inspector');
  const saved = await registers();
  await window.menu('snapshots.quickSave');
  await window.page.getByText('Quick save taken').waitFor();

  await address('Address of the code').fill('again');
  await panel.getByRole('button', { name: 'Break here' }).click();
  await panel.getByRole('button', { name: 'Remove $00001002 again' }).waitFor();
  await show('Memory');
  await address('Address of the memory').fill('count+10');
  await window.menu('panel.bridges');
  for (let round = 0; round < 2; round++) {
    await window.menu('power.start');
    await panel.getByText('At a breakpoint').waitFor();
    expect(await address('Address of the memory').inputValue()).toBe('count+10');
    await window.menu('panel.bridges');
    await panel.waitFor({ state: 'detached' });
  }
  await window.menu('panel.inspector');
  await show('Code');
  expect(await address('Address of the code').inputValue()).toBe('again');
  expect(await registers()).not.toBe(saved);

  await window.menu('snapshots.quickLoad');
  await eventually(registers).toBe(saved);
  expect(await panel.innerText()).not.toContain('At a breakpoint');

  await window.menu('panel.inspector');
  await window.menu('power.start');
  await window.menu('power.suspend');
  await window.expectState('Suspended');
  await window.menu('power.start');
  await window.expectState('Running');
  await window.menu('panel.inspector');
  await panel.getByText('At a breakpoint').waitFor();
});
