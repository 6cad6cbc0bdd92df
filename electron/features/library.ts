import { existsSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { shell } from 'electron';
import { z } from 'zod';
import { adviseOnBoot } from '../../host/boot-advice';
import { createBlankDisk } from '../../host/library';
import { hardwareOf } from '../../host/machine-config';
import { MACHINE_FILE_NAME, type MachineSettings, readMachineFile } from '../../host/machine-file';
import { checkSettings } from '../../host/machine-file/check';
import { machineChoices } from '../../host/machine-file/choices';
import { mapPaths } from '../../host/machine-file/paths';
import type { Session } from '../machines/session';
import { defineFeature, machineRequest, nothing, request } from '../requests/feature';

declare module '../requests/bridge' {
  interface WindowEvents {
    /** The user has opened the file of this machine. */
    machineOpened: string;
    /** The user has opened a machine file from outside the library. Its paths are absolute. */
    settingsOpened: MachineSettings;
  }
}

/** The host checks the values before it writes them, in words that name the key. */
const settings = z.record(z.string(), z.unknown()).transform((keys) => keys as MachineSettings);

async function addBlankDisk(session: Session, bytes: number): Promise<void> {
  const { disks = [] } = session.settings;
  let number = 1;
  while (existsSync(join(session.folder, `disk-${number}.img`))) number++;
  const path = `disk-${number}.img`;
  await createBlankDisk(join(session.folder, path), bytes);
  await session.edit({ disks: [...disks, { path }] });
}

/** The list of machines, and their files. */
export default defineFeature({
  name: 'library',
  requests: {
    list: request(nothing, (_, { library }) => library.summaries()),
    choices: request(nothing, machineChoices),
    /** What is wrong with these settings, or else the hardware that they describe. */
    check: request(settings, (given) => {
      const checked = checkSettings(JSON.parse(JSON.stringify(given)));
      return { faults: checked.faults, hardware: checked.settings && hardwareOf(checked.settings) };
    }),
    /** `machine` is the one whose folder the paths are taken from, unless it is new. */
    adviseOnBoot: request(z.strictObject({ settings, machine: z.string().optional() }), (given, { library }) => {
      const folder = given.machine === undefined ? library.store.folder : library.session(given.machine).folder;
      return adviseOnBoot(mapPaths(given.settings, (part) => resolve(folder, part)));
    }),
    create: request(settings, async (given, { library }) => (await library.create(given)).id),
    edit: machineRequest(settings, (session, changes) => session.edit(changes)),
    addBlankDisk: machineRequest(z.number(), addBlankDisk),
    duplicate: machineRequest(nothing, async (session, _, { library }) => (await library.duplicate(session)).id),
    remove: machineRequest(nothing, (session, _, { library }) => library.remove(session)),
    showFile: machineRequest(nothing, ({ file }) => shell.showItemInFolder(file)),
  },
  async openFile(path, { library, window }) {
    if (extname(path).toLowerCase() !== '.json' && !existsSync(join(path, MACHINE_FILE_NAME))) return false;
    const { file, folder, name, settings } = await readMachineFile(path);
    const known = library.all().find((session) => session.file === file);
    if (known) window.emit('machineOpened', known.id);
    else window.emit('settingsOpened', { name, ...mapPaths(settings, (part) => resolve(folder, part)) });
    return true;
  },
});
