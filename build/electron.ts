import { execFile, spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { packageFolder } from '../guest/tools/folders';

const DOWNLOAD_MILLISECONDS = 10 * 60_000;

const SET_USER_ID = 0o4000;

/** Every Node that Trente runs on but 20 is new enough for Electron's downloader. */
export const NOT_DOWNLOADED = `The Electron binary could not be downloaded${process.versions.node.startsWith('20.') ? ' (its downloader needs Node 22.12 or later)' : ''}`;
export const NO_ELECTRON = `${NOT_DOWNLOADED}. To use one that you have, name its folder in ELECTRON_OVERRIDE_DIST_PATH.`;

/** The electron package downloads its binary when first asked, and prints a stack if it cannot: so a child asks. */
export async function findElectron(): Promise<string | undefined> {
  const options = { cwd: packageFolder(), timeout: DOWNLOAD_MILLISECONDS };
  const answer = await promisify(execFile)(process.execPath, ['-p', "require('electron')"], options).catch(() => null);
  const path = answer?.stdout.trim().split('\n').at(-1);
  return path && existsSync(path) ? path : undefined;
}

export function sandboxHelperOf(electron: string): string {
  return join(dirname(electron), 'chrome-sandbox');
}

/** On Linux the sandbox needs user namespaces, which Ubuntu forbids from 24.04 on, or else a helper that runs as root. */
export function isSandboxForbidden(electron?: string): boolean {
  if (process.platform !== 'linux') return false;
  const helper = electron === undefined ? undefined : statSync(sandboxHelperOf(electron), { throwIfNoEntry: false });
  if (helper?.uid === 0 && (helper.mode & SET_USER_ID) !== 0) return false;
  const { error, status } = spawnSync('unshare', ['-Ur', 'true']);
  return !error && status !== 0;
}

/** Chromium refuses to sandbox root, and aborts where it cannot make a sandbox. */
export function electronFlags(electron?: string): string[] {
  return process.getuid?.() === 0 || isSandboxForbidden(electron) ? ['--no-sandbox'] : [];
}
