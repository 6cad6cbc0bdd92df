import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { GuestConsole } from '../../harness/guest-console';
import { compileBareMetal } from '../../harness/programs';

/** The letters that `notebook.c` holds in RAM and on its disk. */
export interface Letters {
  readonly ram: string;
  readonly disk: string;
}

export const NO_DISK = '-';
export const FIRST_LETTER = '0';

let kernel: Promise<string> | undefined;

/** Makes a machine in the folder, with its disk at that path from there, if any. Gives the machine file. */
export async function createNotebook(folder: string, disk?: string) {
  kernel ??= compileBareMetal(new URL('notebook.c', import.meta.url), ['-Os', '-s', '-Wa,-m68851']);
  const file = join(folder, 'machine.json');
  mkdirSync(dirname(join(folder, disk ?? 'none')), { recursive: true });
  mkdirSync(folder, { recursive: true });
  copyFileSync(await kernel, join(folder, 'notebook'));
  if (disk) writeFileSync(join(folder, disk), FIRST_LETTER.padEnd(1 << 17, '\0'));
  const lean = { memory: '1M', display: false, engine: 'interpreter', network: { mode: 'none' } };
  writeFileSync(file, JSON.stringify({ ...lean, kernel: 'notebook', disks: disk && [{ path: disk }] }));
  return file;
}

export async function press(guest: GuestConsole, key: string): Promise<Letters> {
  guest.type(key);
  const [, ram, disk] = await guest.expect(/<(.) (.)>\r\n/);
  return { ram, disk };
}
