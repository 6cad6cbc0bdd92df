import { parse } from 'node:path';
import type { Machine } from '../../../core/machine';
import { writeData } from '../../disks/disk-image';
import { throwForScratch } from '../../disks/room';
import { doorOf } from '../../own-files';
import { contentOfBytes, pour } from '../content';
import { diskContent } from '../disks/disk-content';
import { PART, partOf } from '../format/description';
import { nameFrom } from '../format/label';
import { readSnapshotFile } from '../format/read-file';
import { writeSnapshotFile } from '../format/write-file';
import { readBoot, readHistories, readState } from '../machine-parts';
import { allFinished } from '../tasks';
import { bootParts, describe, smallParts, takeMoment } from './moment';
import type { PresentMachine } from './present-machine';
import { ramContent } from './ram-copy';

/** The guest stands still throughout, so nothing is copied first. */
export function saveToFile(present: PresentMachine, file: string, machine: Machine = present.running()): Promise<void> {
  return present.whileHeld(async () => {
    const histories = machine === present.machine ? present.askForHistory() : Promise.resolve([]);
    const moment = takeMoment(machine, present.disks.attached, histories);
    const parts = new Map(await smallParts(moment));
    for (const [name, image] of bootParts(machine)) parts.set(name, contentOfBytes(image));
    parts.set(PART.ram, ramContent(machine.ram));
    for (const [drive, disk] of moment.disks.entries()) parts.set(PART.disk(drive), diskContent(disk.file));
    const label = { name: nameFrom(parse(file).name), note: '' };
    const { host } = present;
    await writeSnapshotFile(
      file,
      { description: describe(moment, label, host.countedClock), parts },
      { door: doorOf(host.config), onProgress: (fraction) => host.emit('saveProgress', fraction) },
    );
  });
}

/** Starts from a file, on scratch copies of its disks. */
export function restoreFromFile(present: PresentMachine, file: string): Promise<void> {
  return readSnapshotFile(file, async (snapshot) => {
    const { description, parts } = snapshot;
    const contents = description.disks.map((_, drive) => partOf(parts, PART.disk(drive)));
    const disks = description.disks.map(({ readOnly }, drive) =>
      present.disks.addScratch(contents[drive].size, { readOnly, medium: description.hardware.drives[drive] }),
    );
    const files = disks.map((disk) => disk.file);
    const building = readBoot(snapshot).then(async (boot) => {
      const machine = present.host.build(description.hardware, boot, files);
      await pour(partOf(parts, PART.ram), (address, bytes) => machine.ram.writeBytes(address, bytes));
      return machine;
    });
    const filling = files.map(({ image }, drive) =>
      pour(contents[drive], (offset, bytes) => writeData(image.beneath, offset, bytes)).catch(throwForScratch),
    );
    const [machine, state, histories] = await allFinished([
      building,
      readState(snapshot),
      readHistories(snapshot),
      ...filling,
    ]);
    machine.load(state);
    present.replace(machine, disks, histories);
  });
}
