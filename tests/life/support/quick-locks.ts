import childProcess from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

/**
 * Stands in for the `flock` command, among the descriptors of this thread. To start that command takes a process that
 * has had many machines longer than all the rest of a sequence.
 */
export function useQuickLocks() {
  const held = new Map<number, { file: string; isExclusive: boolean }>();
  const { spawnSync } = childProcess;
  const { closeSync } = fs;
  childProcess.spawnSync = (program, words, options) => {
    if (program !== 'flock') return spawnSync(program, words, options);
    const descriptor = options.stdio[3];
    const { dev, ino } = fs.fstatSync(descriptor);
    const lock = { file: `${dev} ${ino}`, isExclusive: words.includes('-x') };
    const isTaken = [...held.values()].some(
      ({ file, isExclusive }) => file === lock.file && (isExclusive || lock.isExclusive),
    );
    if (!isTaken) held.set(descriptor, lock);
    return { status: Number(isTaken), stderr: '' };
  };
  fs.closeSync = (descriptor) => {
    held.delete(descriptor);
    closeSync(descriptor);
  };
  syncBuiltinESMExports();
}
