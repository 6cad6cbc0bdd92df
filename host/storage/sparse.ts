import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

/**
 * Lets a new file have holes. Only Windows must be asked, before the file gets its size, and Node has no call for it.
 * Where that fails, as on FAT, the file is as good and takes its whole size.
 */
export function allowHoles(path: string): void {
  if (process.platform !== 'win32') return;
  const fsutil = join(process.env.SystemRoot ?? String.raw`C:\Windows`, 'System32', 'fsutil.exe');
  spawnSync(fsutil, ['sparse', 'setflag', path], { stdio: 'ignore', windowsHide: true });
}
