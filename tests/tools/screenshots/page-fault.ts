import type { GuestConsole } from '../../harness/guest-console';
import type { TrenteWindow } from '../../harness/window';

/** Pauses a booted Linux, asks the inspector to stop at a page fault, and has the guest cause one. */
export async function stopAtPageFault(window: TrenteWindow, guest: GuestConsole): Promise<void> {
  const { page } = window;
  await window.menu('power.pause');
  await window.expectState('Paused');
  await window.menu('panel.inspector');
  const panel = page.getByRole('region', { name: 'Inspector' });
  await panel.getByText('Exceptions', { exact: true }).click();
  await panel.getByRole('combobox', { name: 'Stop on' }).fill('page fault');
  await page.getByRole('option', { name: 'Bus error or page fault' }).click();
  await panel.getByRole('button', { name: 'Close this tag' }).waitFor();
  await page.keyboard.press('Escape');
  await panel.getByRole('button', { name: 'Continue' }).click();
  guest.type('uname -m\n');
  await panel.getByRole('list', { name: 'Table search' }).getByText('Fault.').waitFor();
}
