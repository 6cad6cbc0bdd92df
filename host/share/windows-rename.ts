import fs from 'node:fs';
import { sep } from 'node:path';
import { randomName } from '../storage/drafts';
import { attempt, errorName, Refusal } from './errors';

/** Windows replaces neither an open file nor an empty folder, but lets either be moved aside and removed. */
export function renameOnWindows(source: Buffer, destination: Buffer): void {
  try {
    fs.renameSync(source, destination);
  } catch (error) {
    const [moving, old] = [source, destination].map((path) => attempt(() => fs.lstatSync(path, { bigint: true })));
    const isInTheWay = moving && old && moving.ino !== old.ino && moving.isDirectory() === old.isDirectory();
    if (!isInTheWay || !['EPERM', 'EACCES', 'EBUSY'].includes(errorName(error) ?? '')) throw error;
    if (old.isDirectory() && fs.readdirSync(destination).length > 0) throw new Refusal('ENOTEMPTY');
    // It may stay in view until it is closed, and the dot keeps it from `ls` and `*`.
    const aside = Buffer.concat([
      destination.subarray(0, destination.lastIndexOf(sep) + 1),
      Buffer.from(`.replaced-${randomName()}`),
    ]);
    fs.renameSync(destination, aside);
    try {
      fs.renameSync(source, destination);
    } catch (secondError) {
      fs.renameSync(aside, destination);
      throw secondError;
    }
    attempt(() => (old.isDirectory() ? fs.rmdirSync(aside) : fs.unlinkSync(aside)));
  }
}
