import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname } from 'node:path';
import { findImage, liesAt, rescueImage } from '../../disks/displaced';
import { messageOf, reasonOf } from '../../errors';
import type { TaskQueue } from '../tasks';
import type { MachineDisks } from './machine-disks';
import type { TrackedDisk } from './tracked-disk';

const CHECK_MILLISECONDS = 1000;
/** A rescue that has found no room is tried again so much later, since the guest stands still for it. */
const RETRY_MILLISECONDS = 60_000;

/** Follows a disk that is moved during a run, and gives one that is replaced or deleted a new file. */
export class DiskWatch {
  private readonly timer: NodeJS.Timeout;
  private nextCheck = 0;
  /** Where each disk lay at first. A sync client moves a file out of sight before it deletes it. */
  private readonly origins = new Map<TrackedDisk, string>();
  private readonly told = new Set<string>();

  /** Its own checks take their turns in `queue`, since no save or load may be under way during one. */
  constructor(
    private readonly disks: MachineDisks,
    queue: TaskQueue,
    private readonly holdGuest: () => () => void,
  ) {
    this.timer = setInterval(() => {
      if (performance.now() < this.nextCheck) return;
      this.nextCheck = Infinity;
      void queue.run(() => this.check());
    }, CHECK_MILLISECONDS).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  /** It never fails. */
  async check(): Promise<void> {
    try {
      await this.follow(this.disks.all);
      this.nextCheck = 0;
    } catch (error) {
      this.tellOnce(`${messageOf(error)}. Make room, or take a snapshot, before the machine stops.`);
      this.nextCheck = performance.now() + RETRY_MILLISECONDS;
    }
  }

  /** For a guest that runs no more. It fails if work is lost. */
  finish(): Promise<void> {
    return this.follow(this.disks.all.filter(({ written }) => written));
  }

  private async follow(disks: readonly TrackedDisk[]): Promise<void> {
    const failures: unknown[] = [];
    for (const disk of disks) await this.followOne(disk).catch((error: unknown) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  private async followOne(disk: TrackedDisk): Promise<void> {
    const { path, image, readOnly } = disk.file;
    if (path === undefined || readOnly) return;
    if (disk.wasDisturbed()) this.tellOnce(`Another program has changed ${path} while the guest was using it.`);
    if (liesAt(image, path)) return;
    const origin = this.origins.get(disk) ?? path;
    this.origins.set(disk, origin);
    const found = findImage(image, path);
    if (found === 'lost') return this.rescue(disk, path, origin);
    if (found === 'elsewhere') {
      return this.tellOnce(`${path} was moved while the machine ran. The guest's work goes to its new place.`);
    }
    await this.disks.follow(disk, found.path);
    this.disks.notify(`${path} was moved while the machine ran. The guest's work is in ${found.path}.`);
  }

  private async rescue(disk: TrackedDisk, path: string, origin: string): Promise<void> {
    const what = `${path} was ${existsSync(path) ? 'replaced' : 'deleted'} while the machine ran`;
    const failures: unknown[] = [];
    const release = this.holdGuest();
    try {
      for (const folder of new Set([dirname(origin), this.disks.folder ?? tmpdir(), tmpdir()])) {
        const copy = await rescueImage(disk.file.image, folder, basename(origin)).catch((error: unknown) => {
          failures.push(error);
        });
        if (!copy) continue;
        await this.disks.follow(disk, copy.path, copy.image);
        return this.disks.notify(
          `${what}. The guest's disk, with all its work, is now ${copy.path}. To keep using it, rename it to ${origin} once the machine is off.`,
        );
      }
    } finally {
      release();
    }
    throw new Error(`${what}, and the guest's work cannot be kept in a new file: ${reasonOf(failures[0])}`);
  }

  private tellOnce(notice: string): void {
    if (!this.told.has(notice)) this.disks.notify(notice);
    this.told.add(notice);
  }
}
