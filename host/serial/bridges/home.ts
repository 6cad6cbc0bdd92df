import { basename, dirname, resolve } from 'node:path';
import type { MachineSource } from '../../machine-config';
import { mapPaths } from '../../machine-file/paths';
import { builtInFilesOf, filesOfMachine } from '../../own-files';
import type { BridgeHome } from './link';

/** `settings` is asked each time, since a machine file can change while its machine runs. */
export function homeOf(file: string | undefined, settings: () => MachineSource['settings']): BridgeHome {
  const folder = file ? dirname(file) : process.cwd();
  function ownFiles(): string[] {
    const paths = file ? [file, ...Object.values(builtInFilesOf(file))] : [];
    mapPaths(settings(), (path) => {
      paths.push(path);
      return path;
    });
    return paths.map((path) => resolve(folder, path));
  }
  return {
    folder,
    name: file ? basename(folder) : 'trente',
    door() {
      const { share } = settings();
      return {
        inputs: [...ownFiles(), ...(file ? filesOfMachine(file).inputs : [])],
        share: share && !share.readOnly ? resolve(folder, share.path) : undefined,
      };
    },
  };
}
