import type { TrenteWindow } from '.';

export function row({ page }: TrenteWindow, name: string) {
  return page.getByRole('listitem', { name, exact: true });
}

export async function choose(window: TrenteWindow, name: string, item: string) {
  await row(window, name).getByRole('button', { name: 'More' }).click();
  await window.page.getByRole('menuitem', { name: item }).click();
}
