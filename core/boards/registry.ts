/** One line for each board. Its name here is its name in machine files and snapshots. */
export * as mvme147 from './mvme147';
export * as virt from './virt';
