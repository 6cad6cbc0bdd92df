import type { OptionValues } from 'commander';
import { messageOf, UsageError } from '../../host/errors';
import { openMachine } from '../../host/library';
import { hardwareOf, type MachineSource } from '../../host/machine-config';
import type { MachineSettings } from '../../host/machine-file';
import type { RunFeature } from './feature';

export interface RunSource extends MachineSource {
  /** The machine file's own settings. */
  readonly stored: MachineSettings;
}

/** The machine that a command line names, with its options laid over it. */
export async function chooseSource(
  given: string | undefined,
  options: OptionValues,
  features: readonly RunFeature[],
): Promise<RunSource> {
  const standsAlone = given === undefined && features.some((feature) => feature.bringsMachine?.(options));
  const { settings, file }: MachineSource = standsAlone ? { settings: {} } : await openMachine(given);
  return { file, stored: settings, settings: withOptions(settings, options, features) };
}

function withOptions(stored: MachineSettings, options: OptionValues, features: readonly RunFeature[]): MachineSettings {
  try {
    const settings = features.reduce((sofar, feature) => feature.settings?.(sofar, options) ?? sofar, stored);
    hardwareOf(settings);
    return settings;
  } catch (error) {
    throw new UsageError(messageOf(error), { cause: error });
  }
}
