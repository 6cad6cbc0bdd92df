import { cacheFolder } from '../../guest/tools/folders';
import { inputsOf } from '../own-files';
import { dataFolder, libraryFolder } from '../paths';
import { openShare } from '../share/shared-folder';
import type { Feature, WorkerContext } from './feature';

export function shareFeature({ config, notify }: WorkerContext): Feature {
  const { snapshot, outputs = [] } = config;
  const builtLinux = process.env.TRENTE_LINUX;
  let hasRefused = false;
  const share = openShare(config.share, {
    files: [...inputsOf(config), ...outputs, ...(snapshot?.kind === 'restore' ? [snapshot.file] : [])],
    machineFile: config.file,
    folders: [dataFolder(), libraryFolder(), cacheFolder(), ...(builtLinux ? [builtLinux] : [])],
    library: libraryFolder(),
    refused(path) {
      // Once, since the guest could ask for ever.
      if (!hasRefused) notify(`the guest may not change ${path}, since it is or holds a file of a machine`);
      hasRefused = true;
    },
  });
  return {
    backends(hardware) {
      if (config.share && !hardware.share) notify('the snapshot was saved with no shared folder, so it has none now');
      return { share };
    },
    close: () => share.close(),
  };
}
