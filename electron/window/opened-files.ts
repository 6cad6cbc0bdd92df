import { stat } from 'node:fs/promises';
import { reasonOf } from '../../host/errors';
import { formatOf } from '../../host/file-formats';

/** Files that were dropped on the window, by the part that each can play in a machine. */
export interface OpenedFiles {
  kernel?: string;
  initrd?: string;
  share?: string;
  readonly disks: string[];
}

declare module '../requests/bridge' {
  interface WindowEvents {
    filesOpened: OpenedFiles;
  }
}

const NAMES = { kernel: 'kernel', initrd: 'initrd', share: 'folder' };

export async function sortFiles(paths: readonly string[]): Promise<OpenedFiles> {
  const sorted: OpenedFiles = { disks: [] };
  for (const path of paths) {
    const part = await partOf(path).catch((error) => {
      throw new Error(`Cannot read ${path}: ${reasonOf(error)}.`);
    });
    if (part === 'disk') sorted.disks.push(path);
    else if (sorted[part]) throw new Error(`A machine takes one ${NAMES[part]}: drop one at a time.`);
    else sorted[part] = path;
  }
  return sorted;
}

async function partOf(path: string): Promise<'kernel' | 'initrd' | 'share' | 'disk'> {
  if ((await stat(path)).isDirectory()) return 'share';
  const format = await formatOf(path);
  if (format === 'elf') return 'kernel';
  return format === 'cpio' ? 'initrd' : 'disk';
}
