export type { DiskFile, Medium } from './disk-file';
export { createScratchDisk, mediumOf, openDisk, openDisks, removeUnusedCopies, type DiskRequest } from './open-disk';
