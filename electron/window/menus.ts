import { Menu, type MenuItemConstructorOptions } from 'electron';
import { z } from 'zod';

const IS_MAC = process.platform === 'darwin';
const TITLES = {
  file: '&File',
  edit: '&Edit',
  view: '&View',
  machine: '&Machine',
  keyboard: '&Keyboard',
  help: '&Help',
} as const;

export type MenuName = keyof typeof TITLES;

export const menuItemSchema = z.strictObject({
  id: z.string(),
  label: z.string(),
  menu: z.enum(Object.keys(TITLES) as MenuName[]),
  /** Items stand in the order of their groups, with a line between two groups. */
  group: z.number(),
  accelerator: z.string().optional(),
  enabled: z.boolean(),
  type: z.enum(['normal', 'checkbox', 'radio']),
  checked: z.boolean(),
});

export type MenuItem = z.infer<typeof menuItemSchema>;

/** The native menus. The page owns the commands: it describes them, handles their keys, and is told of a click. */
export class Menus {
  private items: readonly MenuItem[] = [];
  /** What was clicked while no page listened. */
  private held?: Set<string>;

  constructor(private readonly run: (id: string) => void) {
    this.install();
  }

  set(items: readonly MenuItem[]): void {
    const isSameShape = shapeOf(items) === shapeOf(this.items);
    this.items = items;
    // Replacing the bar would close a menu that is open.
    if (isSameShape) this.refresh();
    else this.install();
  }

  /** The menus outlive a page that is reloaded: a click waits for the next. */
  hold(): void {
    this.held ??= new Set();
  }

  release(): void {
    const { held = [] } = this;
    this.held = undefined;
    for (const id of held) this.run(id);
  }

  popUp(groups: readonly (readonly string[])[]): void {
    const items = groups.flatMap((ids, group) =>
      ids.flatMap((wanted) => this.items.filter(({ id }) => id === wanted).map((item) => ({ ...item, group }))),
    );
    Menu.buildFromTemplate(this.inGroups(items)).popup();
  }

  private click(id: string): void {
    if (this.held) this.held.add(id);
    else this.run(id);
  }

  private refresh(): void {
    for (const { id, enabled, type, checked } of this.items) {
      const item = Menu.getApplicationMenu()?.getMenuItemById(id);
      if (!item) continue;
      item.enabled = enabled;
      if (type === 'checkbox' || checked) item.checked = checked;
    }
  }

  private install(): void {
    const menus: MenuItemConstructorOptions[] = Object.entries(TITLES)
      .map(([name, label]) => ({ label, submenu: this.submenu(name) }))
      .filter(({ submenu }) => submenu.length > 0);
    if (IS_MAC) {
      menus.splice(-1, 0, { role: 'windowMenu' });
      menus.unshift({ role: 'appMenu' });
    }
    Menu.setApplicationMenu(Menu.buildFromTemplate(menus));
  }

  private submenu(name: string): MenuItemConstructorOptions[] {
    return this.inGroups(this.items.filter(({ menu }) => menu === name).sort((a, b) => a.group - b.group));
  }

  private inGroups(items: readonly MenuItem[]): MenuItemConstructorOptions[] {
    return items.flatMap((item, index): MenuItemConstructorOptions[] => {
      const startsGroup = index > 0 && items[index - 1].group !== item.group;
      return startsGroup ? [{ type: 'separator' }, this.template(item)] : [this.template(item)];
    });
  }

  private template({ id, label, accelerator, enabled, type, checked }: MenuItem): MenuItemConstructorOptions {
    return { id, label, accelerator, registerAccelerator: false, enabled, type, checked, click: () => this.click(id) };
  }
}

function shapeOf(items: readonly MenuItem[]): string {
  return JSON.stringify(items.map(({ id, label }) => [id, label]));
}
