export type { DiskFile, Medium } from './disk-file';
export {
  createScratchDisk,
  mediumOf,
  missingDiskError,
  openDisk,
  openDisks,
  removeUnusedCopies,
  type DiskRequest,
} from './open-disk';
