import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { app } from 'electron';
import type { Preferences } from './preferences';

/** Opens a file dialog in the folder where the last one ended. Left to itself, Electron would open it in Downloads. */
export async function askInLastFolder(
  preferences: Preferences,
  offeredName: string | undefined,
  ask: (defaultPath: string) => Promise<string | undefined>,
): Promise<string | undefined> {
  const { lastFolder } = preferences.values;
  const folder = lastFolder !== undefined && existsSync(lastFolder) ? lastFolder : app.getPath('home');
  const chosen = await ask(resolve(folder, offeredName ?? ''));
  if (chosen) preferences.change({ lastFolder: dirname(chosen) });
  return chosen;
}
