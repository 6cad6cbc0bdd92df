import type { DiskFile } from '../disks';
import { reasonOf } from '../errors';

const RETRY_MILLISECONDS = 250;

function subjectOf({ path, place }: DiskFile): string {
  return path ?? `the temporary disks in ${place}`;
}

/** Keeps the guest still while the host has no room for what it wrote to a disk, and tries again until there is some. */
export class RoomWatch {
  private readonly waiting = new Set<DiskFile>();
  private timer?: NodeJS.Timeout;
  /** The last failure that was told. */
  private told?: string;
  private closed = false;

  constructor(
    private readonly changed: () => void,
    private readonly notify: (notice: string) => void,
  ) {}

  /** The file or folder that needs room, if any does. */
  get place(): string | undefined {
    return [...this.waiting].at(0)?.place;
  }

  watch(disk: DiskFile): void {
    disk.onOutOfRoom = () => this.wait(disk);
    if (disk.image.isWaiting) this.wait(disk);
  }

  /** Tries for the last time. */
  close(): void {
    this.closed = true;
    clearInterval(this.timer);
    for (const disk of this.waiting) {
      if (this.catchUp(disk) || disk.path === undefined) continue;
      this.notify(`There is still no room for ${disk.path}. It lacks the write that the guest was waiting for.`);
    }
    this.waiting.clear();
  }

  private wait(disk: DiskFile): void {
    if (this.closed || this.waiting.has(disk)) return;
    this.waiting.add(disk);
    this.timer ??= setInterval(() => this.retry(), RETRY_MILLISECONDS);
    this.notify(
      `There is no space left for ${subjectOf(disk)}: the host's disk is full. The machine is paused, and goes on by itself once there is room.`,
    );
    this.changed();
  }

  private retry(): void {
    const served = [...this.waiting].filter((disk) => this.catchUp(disk));
    for (const disk of served) this.waiting.delete(disk);
    if (served.length === 0) return;
    if (this.waiting.size === 0) {
      clearInterval(this.timer);
      this.timer = this.told = undefined;
      this.notify('There is room again, and the machine goes on.');
    }
    this.changed();
  }

  /** The drive has taken the write, so no failure can be handed to the guest any more: it waits through any. */
  private catchUp(disk: DiskFile): boolean {
    try {
      disk.catchUp();
    } catch (error) {
      const failure = `The machine stays paused, since it cannot write to ${subjectOf(disk)}: ${reasonOf(error)}.`;
      if (failure !== this.told) this.notify((this.told = failure));
    }
    return !disk.image.isWaiting;
  }
}
