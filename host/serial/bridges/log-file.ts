import { constants, write as writeToDescriptor } from 'node:fs';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { codeOf, reasonOf } from '../../errors';
import type { FileSpec } from '../../machine-file/bridge-schema';
import { type Door, IS_INPUT } from '../../storage/door';
import { claimStream, type OutputStream } from '../../storage/stream';
import { whileProgressing } from './deadline';
import type { Link, LinkOwner } from './link';

const FULL_PIPE_MILLISECONDS = 2;

const writeSome = promisify(writeToDescriptor);

/** Not blocking, since a named pipe that nobody reads would hold a thread, and with it the program's exit. */
function openFile(path: string, door: Door, append: boolean): OutputStream {
  try {
    return claimStream(path, door, { append, flags: constants.O_NONBLOCK });
  } catch (error) {
    throw new Error(problemOf(path, error), { cause: error });
  }
}

function problemOf(path: string, error: unknown): string {
  const reasons: Partial<Record<string, string>> = {
    ENOENT: 'its folder does not exist',
    ENXIO: 'nothing reads it',
    [IS_INPUT]: 'the machine itself needs that file',
  };
  return `Cannot write the log ${path}: ${reasons[codeOf(error) ?? ''] ?? reasonOf(error)}.`;
}

export async function openLog(spec: FileSpec, owner: LinkOwner): Promise<Link> {
  const path = resolve(owner.folder, spec.path);
  const file = openFile(path, owner.door(), spec.append || owner.isReopening);
  let writing = Promise.resolve();
  let written = 0;
  let isClosed = false;

  async function write(bytes: Uint8Array): Promise<void> {
    if (!isClosed) file.begin();
    for (let offset = 0; offset < bytes.length && !isClosed;) {
      try {
        const { bytesWritten } = await writeSome(file.descriptor, bytes, offset);
        offset += bytesWritten;
        written += bytesWritten;
      } catch (error) {
        if (codeOf(error) !== 'EAGAIN') throw error;
        await sleep(FULL_PIPE_MILLISECONDS);
      }
    }
  }

  function writeInTurn(bytes: Uint8Array): Promise<void> {
    writing = writing.then(() => write(bytes));
    writing.catch((error: unknown) => owner.lose(problemOf(path, error)));
    return writing;
  }

  // The log of a machine that prints nothing is emptied too.
  const begin = (): void => void writeInTurn(new Uint8Array());
  if (owner.started) void owner.started.then(begin);
  else begin();
  const tap = owner.attach({ write: writeInTurn });
  owner.setPeers(1);
  return {
    address: path,
    close: async () => {
      tap.detach();
      await whileProgressing(writing, () => written);
      isClosed = true;
      await writing.catch(() => undefined);
      await Promise.resolve()
        .then(file.close)
        .catch(() => undefined);
    },
  };
}
