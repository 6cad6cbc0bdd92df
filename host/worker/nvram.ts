import type { NvramStore } from '../../core/machine';
import { codeOf, reasonOf } from '../errors';
import { MIB } from '../sizes';
import { replaceFile } from '../storage/place-file';
import { readSmallFile } from '../storage/read-file';
import type { Feature, WorkerContext } from './feature';

/** Keeps battery-backed memory in a file, if the machine has a folder, and otherwise for this run. */
export async function nvramFeature({ config: { nvram: file }, notify }: WorkerContext): Promise<Feature> {
  let contents = file === undefined ? undefined : await readStored(file);
  let written = contents;
  let writing = Promise.resolve();

  async function writeLatest(): Promise<void> {
    if (file === undefined || contents === undefined || contents === written) return;
    written = contents;
    await replaceFile(file, contents).catch((error: unknown) => notify(`cannot write ${file}: ${reasonOf(error)}`));
  }

  const nvram: NvramStore = {
    get contents() {
      return contents;
    },
    store(latest) {
      contents = latest;
      writing = writing.then(writeLatest);
    },
  };
  return { backends: () => ({ nvram }), close: () => writing };
}

function readStored(file: string): Promise<Uint8Array | undefined> {
  return readSmallFile(file, MIB).catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw new Error(`cannot read ${file}: ${reasonOf(error)}`, { cause: error });
  });
}
