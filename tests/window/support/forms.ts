import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TrenteWindow } from '../../harness/window';
import { scratchFolder } from '../../support';

/** Ways to work the forms of a window that a `beforeAll` is yet to open. */
export function formsOf(window: () => TrenteWindow) {
  const button = (name: string) => window().page.getByRole('button', { name, exact: true });
  return {
    button,
    field: (name: string) => window().page.getByRole('dialog').getByLabel(name, { exact: true }),
    tab: (name: string) => window().page.getByRole('tab', { name }).click(),
    stored: (id: string) => JSON.parse(readFileSync(window().fileOf(id), 'utf8')),

    async choose(name: string, option: string): Promise<void> {
      const { page } = window();
      await page.locator('.el-select', { has: page.getByRole('combobox', { name, exact: true }) }).click();
      await page.getByRole('option', { name: option, exact: true }).click();
    },

    /** Leaves the machine editor by this button. */
    async finish(label: string): Promise<void> {
      await button(label).click();
      await window().page.locator('.machine-editor').waitFor({ state: 'detached' });
    },

    /** Agrees to a question. */
    async agree(label: string): Promise<void> {
      const question = window().page.locator('.el-message-box');
      await question.getByRole('button', { name: label, exact: true }).click();
      await question.waitFor({ state: 'detached' });
    },
  };
}

export function scratchFile(name: string, content: string | Uint8Array): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}
